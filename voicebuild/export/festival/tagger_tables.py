"""A tagger as tables for `vb_text_tags.scm`."""

from collections.abc import Iterable, Sequence
from itertools import chain, pairwise

import numpy as np

from festvox_bridge.sexpr import Expression, Symbol
from voicebuild.text.lexicon import TAGS, WIDER
from voicebuild.text.tagger import ATTRIBUTES, LEAD_STEP, MOST_LEAD, LinearModel, Tagger


def tagger_tables(
    tagger: Tagger | None, tagged_words: Iterable[str]
) -> dict[str, Sequence[Expression]]:
    """`tagged_words` have an entry for some part of speech."""
    if not tagger:
        return {}
    tables: dict[str, Sequence[Expression]] = {
        "tags": tagger.tags,
        "leads": [LEAD_STEP * (step + 1) for step in range(MOST_LEAD)],
        "most_senses": [tagger.sense_model.weights.shape[1]],
        "classes": list(chain.from_iterable(tagger.classes.items())),
        "homographs": [each for pair in tagger.homographs.items() for each in pair],
        "tagged_words": [each for word in sorted(tagged_words) for each in (word, 1)],
        "tag_templates": _templates(tagger.tag_model),
        "tag_weights": _weights(tagger.tag_model),
        "sense_templates": _templates(tagger.sense_model),
        "sense_weights": _weights(tagger.sense_model),
    }
    return {
        "tagger": [[Symbol(key), *values] for key, values in tables.items()],
        "tag_names": sorted(TAGS.items()),
        "wider_tags": sorted(WIDER.items()),
    }


def _templates(model: LinearModel) -> list[Expression]:
    return [
        [str(number), *([ATTRIBUTES.index(name), offset] for name, offset in template)]
        for number, template in enumerate(model.templates)
    ]


def _weights(model: LinearModel) -> list[str]:
    names, choices = np.nonzero(model.weights)
    pairs = list(map("{} {}".format, choices.tolist(), model.weights[names, choices].tolist()))
    edges = np.searchsorted(names, np.arange(len(model.names) + 1)).tolist()
    rows = (f"({' '.join(pairs[start:stop])})" for start, stop in pairwise(edges))
    return list(chain.from_iterable(zip(model.names, rows, strict=True)))
