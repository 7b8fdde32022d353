"""A front end's tables as Scheme, for the interpreter in `festvox_bridge/scheme/vb_text*.scm`."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache

import numpy as np

from festvox_bridge.reading import encode
from festvox_bridge.sexpr import Expression, Formatted, Symbol, atom, define, format_sexpr, quoted
from voicebuild.export.festival.character_tables import character_tables
from voicebuild.export.festival.lexicon import compiled_lexicon
from voicebuild.export.festival.tagger_tables import tagger_tables
from voicebuild.export.festival.token_tables import rule_pass, token_tables
from voicebuild.text.frontend import FrontEnd
from voicebuild.text.letter_trees import (
    BEGINNING,
    CERTAIN,
    ENDING,
    HISTORY,
    LEAF,
    OFFSETS,
    LetterTrees,
    PackedTrees,
    festival_names,
)
from voicebuild.text.phonology import items_of
from voicebuild.utterance.phoneset import PAUSE, PhoneSet
from voicebuild.utterance.pronunciation import Pronunciation

_NEIGHBOURS = [("p." if offset < 0 else "n.") * abs(offset) + "name" for offset in OFFSETS]
# lts_predict adds phones as it goes, and the way to the latest leads through the first letter.
_HISTORY = [f"first.R:LTS.daughter1.R:PHONE.last.{'p.' * n}name" for n in range(HISTORY)]
_STRESS_FEATURES = [
    *(*_NEIGHBOURS, "name", "next_bearer", "bearers_before", "bearers_after"),
    *(f"end{n + 1}" for n in range(ENDING)),
    *(f"start{n + 1}" for n in range(BEGINNING)),
]

_FUNCTIONS = """
(set! {name}::language
      (vb_text_prepare (cons (cons 'letter_trees {name}::lts_rules) {name}::language)))

(define ({name}::unknown_word word features)
  (vb_text_entry {name}::language word))

(define ({name}::ends_sentence token)
  (if (vb_text_ends_sentence {name}::language token) 1 0))

(define ({name}::select_text directory)
  (vb_text_select '{name} (path-append directory "{name}_lexicon.out")
                  '{name}::unknown_word 'lisp_{name}::ends_sentence))

(define ({name}::text utt)
  (vb_text_analyse {name}::language utt))
"""


def text_files(front_end: FrontEnd, name: str) -> dict[str, bytes]:
    """NAME_text.scm defines `(NAME::select_text directory)` and `(NAME::text utt)`.

    Its `NAME::lts_rules` are letter-to-sound trees that Festival's own `lts_predict` can run.
    """
    trees = front_end.pronouncer.letter_trees
    lexicon, tagged = compiled_lexicon(front_end)
    named = _tables(front_end) | tagger_tables(front_end.tagger, tagged)
    tables = [[Symbol(key), *values] for key, values in named.items()]
    scheme = [
        ";;; The voice's phone set, and the tables by which it reads text.\n",
        _phone_set(front_end.phoneset, name),
        define(f"{name}::lts_rules", _letter_trees(trees) if trees else []),
        define(f"{name}::language", tables),
        _FUNCTIONS.format(name=Symbol(name)),
    ]
    files = {
        f"{name}_text.scm": encode("".join(scheme)),
        f"{name}_lexicon.out": encode(lexicon),
    }
    return files | ({"NOTICE": encode(front_end.notice)} if front_end.notice else {})


def _tables(front_end: FrontEnd) -> dict[str, Sequence[Expression]]:
    reader, pronouncer, syllabifier = front_end.reader, front_end.pronouncer, front_end.syllabifier
    trees, stress = pronouncer.letter_trees, pronouncer.stress_trees
    phones = [phone for phone in front_end.phoneset.phones if phone != PAUSE]
    sounds = trees.sounds if trees else ()
    return {
        **character_tables(reader.alphabet),
        **token_tables(reader),
        "suffixes": rule_pass(pronouncer.suffixes),
        "sounds": [[_sound_name(s), festival_names(s), list(items_of(s))] for s in sounds],
        "stress_tree": _trees(stress.trees, [0], _STRESS_FEATURES, int) if stress else [],
        "secondary_tree": _trees(
            stress.trees,
            [stress.secondary_root],
            _STRESS_FEATURES,
            lambda score: int(score > CERTAIN / 2),
        )
        if stress and stress.secondary_root
        else [],
        "bearers": sorted(stress.bearers) if stress else [],
        "spelling": [rule_pass(rules) for rules in pronouncer.spelling],
        "stress": rule_pass(pronouncer.stress),
        "postlex": [rule_pass(rules) for rules in front_end.postlex],
        "nuclei": sorted(syllabifier.vowels),
        "sonority": [[phone, syllabifier.sonority(phone)] for phone in phones],
        "onsets": sorted(" ".join(onset) + " " for onset in syllabifier.onsets),
        "rising": [Symbol("t")] if syllabifier.rising else [],
        "codas": sorted(syllabifier.codas),
        "function_words": sorted(front_end.function_words.items()),
    }


def _phone_set(phoneset: PhoneSet, name: str) -> str:
    columns = zip(phoneset.features, zip(*phoneset.phones.values(), strict=True), strict=True)
    features = [[atom(feature), *map(atom, sorted(set(values)))] for feature, values in columns]
    phones = [[atom(phone), *map(atom, values)] for phone, values in phoneset.phones.items()]
    definition = [Symbol("defPhoneSet"), Symbol(name), features, phones]
    silences = [Symbol("PhoneSet.silences"), quoted([Symbol(PAUSE)])]
    return f"{format_sexpr(definition)}\n{format_sexpr(silences)}\n"


def _sound_name(sound: Pronunciation) -> str:
    return "-".join(festival_names(sound)) or "_epsilon_"


def _letter_trees(trees: LetterTrees) -> list[Expression]:
    names = [atom(_sound_name(sound)) for sound in trees.sounds]
    written = _trees(trees.trees, trees.roots.values(), _NEIGHBOURS + _HISTORY, names.__getitem__)
    return [[atom(letter), tree] for letter, tree in zip(trees.roots, written, strict=True)]


def _trees(
    trees: PackedTrees,
    roots: Iterable[int],
    features: list[str],
    answer: Callable[[int], Expression],
) -> list[Formatted]:
    columns, targets, subsets = trees.columns.data, trees.targets.data, trees.subsets.data
    symbols = np.array([format_sexpr(atom(symbol)) for symbol in trees.symbols], object)
    members = np.unpackbits(trees.members, axis=1, count=len(symbols), bitorder="little") == 1
    listed = cache(lambda subset: " ".join(symbols[members[subset]]))
    leaf = cache(lambda target: format_sexpr([[answer(target)]]))

    def node(at: int) -> str:
        if columns[at] == LEAF:
            return leaf(targets[at])
        question = f"({features[columns[at]]} in ({listed(subsets[at])}))"
        return f"({question} {node(at + 1)} {node(targets[at])})"

    return [Formatted(node(root)) for root in roots]
