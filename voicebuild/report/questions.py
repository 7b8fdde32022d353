"""The top of a tree as questions that a person can read."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from voicebuild.cart.trees import Leaf, Question, Trees
from voicebuild.clustergen.model import AcousticModel
from voicebuild.clustergen.substates import STATE
from voicebuild.features.definitions import Wording
from voicebuild.features.layout import MISSING
from voicebuild.features.registry import named
from voicebuild.formats.display import Table, counted, joined
from voicebuild.prosody.word_classes import UNKNOWN_CLASS, WordClasses

_LEVELS = ("frame", "state", "phone", "syllable", "word")
_CLIMBS = {"parent": 1, "daughter1": -1, "daughtern": -1}
_NEIGHBOURS = {
    "p": ("the previous {}", "the {} before {}"),
    "n": ("the next {}", "the {} after {}"),
    "pp": ("the {} before last", "the second {} before {}"),
    "nn": ("the {} after next", "the second {} after {}"),
}
_PROSODY_DEPTH = 3
_WHOLE_NUMBERS = ("the number", "the frequency rank", "the percentage", "the group")

# Better words for some features' symbols: {feature: {symbol: words}}.
Aliases = Mapping[str, Mapping[str, str]]


@dataclass(frozen=True)
class Branch:
    """A question with its two answers, or the words that stand for what lies below."""

    text: str
    yes: "Branch | None" = None
    no: "Branch | None" = None


def top_of(trees: Trees, aliases: Aliases, tree: int = 0, depth: int = _PROSODY_DEPTH) -> Branch:
    vocabularies = {column.name: column.symbols or () for column in trees.columns}

    def branch(node: Question | Leaf, levels: int) -> Branch:
        if isinstance(node, Leaf):
            return Branch("No more questions.")
        text, turned = in_words(node, vocabularies[node.feature], aliases)
        if levels == 1:
            return Branch(text)
        answers = [branch(child, levels - 1) for child in (node.yes, node.no)]
        return Branch(text, *(answers[::-1] if turned else answers))

    return branch(trees.nested(tree, depth), depth)


def spectrum_table(acoustic: AcousticModel) -> Table:
    rows = []
    for index, state in enumerate(acoustic.state_names):
        top = top_of(acoustic.trees, {}, index * acoustic.trees_per_state, depth=2)
        answers = [top.yes.text, top.no.text] if top.yes and top.no else ["", ""]
        rows.append((state, top.text if top.yes else "None.", *answers))
    return Table(
        f"Spectrum: {counted(acoustic.trees_per_state, 'tree')} for each state of each phone",
        ("State", "First question", "If yes", "If no"),
        rows,
    )


def word_aliases(word_classes: WordClasses) -> Aliases:
    """Prosody trees know common words by rank and classes by number; people know them by name."""
    ranked = sorted(word_classes.words.items(), key=lambda item: -item[1][1])
    words = {f"w{rank}": f"“{word}”" for word, (_, rank) in ranked} | {"other": "a rarer word"}
    classes = {name: f"those that end in {phones}" for phones, name in word_classes.endings.items()}
    classes |= {name: f"“{word}”" for word, (name, _) in ranked}
    return {
        "vb_word": words,
        "vb_opener": words,
        "vb_class": classes | {UNKNOWN_CLASS: "no known word"},
    }


def in_words(question: Question, vocabulary: Sequence[str], aliases: Aliases) -> tuple[str, bool]:
    """The question, and whether it was turned round, so that its yes is the tree's no."""
    *steps, name = question.feature.split(".")
    feature = named(name)
    wording, level = feature.words, feature.level.replace("segment", "phone")
    item = _item("state" if question.feature == STATE + name else level, steps)
    if question.symbols is None:
        return _about_number(wording, item, question.threshold)
    others = [symbol for symbol in vocabulary if symbol not in question.symbols]
    turned = 0 < len(others) < len(question.symbols)
    symbols = others if turned else question.symbols
    subject, names = (wording.format(item), {}) if isinstance(wording, str) else (item, wording)
    absent = "no word at all" if name == "vb_class" else "absent"
    names = {MISSING: absent, **names, **aliases.get(name, {})}
    listed = [names.get(symbol, symbol) for symbol in sorted(symbols, key=MISSING.__eq__)]
    return f"Is {subject} {joined(listed, ' or ')}?", turned


def _about_number(wording: Wording, item: str, limit: float) -> tuple[str, bool]:
    if isinstance(wording, str):
        shown = math.ceil(limit) if wording.startswith(_WHOLE_NUMBERS) else f"{limit:.3g}"
        return f"Is {wording.format(item)} under {shown}?", False
    step = min((step for step in wording if step >= limit), default=max(wording))
    return wording[step].format(item), True


def _item(level: str, steps: list[str]) -> str:
    """The item of `level` that a Festival path's steps lead to."""
    height = _LEVELS.index(level) - sum(_CLIMBS.get(step, 0) for step in steps)
    item = ""  # while it is still the tree's own item, or one that holds it
    for step in steps:
        below, height = height, height + _CLIMBS.get(step, 0)
        noun = _LEVELS[height]
        if step in _NEIGHBOURS:
            item = _NEIGHBOURS[step][bool(item)].format(noun, item)
        elif step == "parent":
            item = item and f"{item}'s {noun}"
        elif step in _CLIMBS:
            owner = item or f"the {_LEVELS[below]}"
            item = f"{owner}'s {'first' if step == 'daughter1' else 'last'} {noun}"
    return item or f"the {level}"
