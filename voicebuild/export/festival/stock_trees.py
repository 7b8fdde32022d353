"""Copies of the prosody models as plain wagon trees that ask only Festival's own features."""

from collections.abc import Iterator, Sequence

import numpy as np

from festvox_bridge import wagon
from festvox_bridge.sexpr import Expression, Symbol, atom, format_sexpr
from voicebuild.cart.estimators import ClassificationTree
from voicebuild.cart.table import Table
from voicebuild.cart.trees import Leaf, Trees
from voicebuild.dsp.clock import SHIFT_S
from voicebuild.export.distillation import DistillationSet
from voicebuild.export.distilled_prosody import DurationData, Durations, PitchData
from voicebuild.export.trees import translate
from voicebuild.features.definitions import FESTIVAL, Feature
from voicebuild.features.registry import Engine
from voicebuild.features.sets import SYLLABLE, WORD, via
from voicebuild.features.words import PUNCTUATION
from voicebuild.prosody.context import Context
from voicebuild.utterance.phoneset import PAUSE
from voicebuild.utterance.structure import Break
from voicebuild.voice.model import VoiceModel

BREAKS = (Break.NB.name, Break.B.name, Break.BB.name)

_DURATION_LEAVES = 1500  # more leaves copy a model more closely, and make a longer file
_PITCH_LEAVES = 300
_BREAK_LEAVES = 200
_BREAK_SUBSET_PENALTY = 2  # heavy, as some set of words fits any few breaks
_TOKEN_PUNCTUATION = "R:Token.parent.punc"
# Festival's names for what the shared lists ask as Flite's `lisp_cg_break`.
_SYLLABLE_BREAKS = ("syl_break", "R:Syllable.p.syl_break", "R:Syllable.n.syl_break")
# Festival places breaks from left to right and before it looks words up, so these cannot ask
# about syllables, nor about the rest of the phrase.
_BREAK_FEATURES = (
    *("pos_in_phrase", "gpos", "p.gpos", "n.gpos", "nn.gpos", "name", "n.name"),
    *(steps + PUNCTUATION.name for steps in ("n.", "nn.", "nn.n.")),
)


def _stock_name(feature: Feature) -> str | None:
    if feature is PUNCTUATION:
        return _TOKEN_PUNCTUATION
    return feature.name if FESTIVAL in feature.builtin else None


ENGINE = Engine(_stock_name)


def duration_tree(model: VoiceModel, examples: DistillationSet) -> tuple[wagon.Tree, np.ndarray]:
    """A tree of z-scores, and each phone's mean and standard deviation in seconds."""
    more = [*via(SYLLABLE, *_SYLLABLE_BREAKS), WORD + "words_out"]
    data = DurationData.of(examples, model.front_end.phoneset, ENGINE, False, more)
    durations = Durations.fit(data, 1, _DURATION_LEAVES)
    pauses = _regression(durations.pauses, "segment", data.pauses, data.pause_scores)
    speech = _regression(durations.speech, "segment", data.speech, data.speech_scores)
    seconds = np.hstack([data.means, data.stddevs]) * SHIFT_S
    return wagon.Question("name", "is", Symbol(PAUSE), pauses, speech), seconds


def pitch_trees(model: VoiceModel, examples: DistillationSet) -> list[wagon.Tree]:
    """For a syllable's start, middle and end: F0 as a share of the voice's mean."""
    data = PitchData.of(examples, model.front_end.phoneset, ENGINE, _SYLLABLE_BREAKS)
    mean_hz, _ = examples.pitch_hz()
    return [
        _regression(trees, "syllable", data.table, f0_hz / mean_hz)
        for trees, f0_hz in zip(data.fit(1, _PITCH_LEAVES), data.f0_hz, strict=True)
    ]


def break_tree(model: VoiceModel, examples: DistillationSet) -> wagon.Tree:
    """Punctuation breaks by rule, since prompts hold too little of it. The rest is learnt."""
    context = Context(examples.utterances, model.front_end.phoneset, model.prosody.word_classes)
    bare = context.marks == 0
    levels = np.array([word.break_after.name for word in context.layout.words])[bare]
    learnt: wagon.Tree = _certain(Break.NB)
    if len(levels):
        table = context.table("word", _BREAK_FEATURES).take(bare)
        grower = ClassificationTree(
            1, max_leaves=_BREAK_LEAVES, subset_penalty=_BREAK_SUBSET_PENALTY
        )
        trees = grower.fit(table, levels).trees_

        def answer(leaf: Leaf) -> list[Expression]:
            return _break_answer(dict(zip(trees.classes, leaf.value.tolist(), strict=True)))

        learnt = _merged(translate(trees.nested(), answer, ENGINE.renames("word", trees.asked)))
    minor = wagon.Question(_TOKEN_PUNCTUATION, "matches", ".*,.*", _certain(Break.B), learnt)
    marks = wagon.Question(_TOKEN_PUNCTUATION, "matches", ".*[.?!:;].*", _certain(Break.BB), minor)
    # A break can follow only a token's last word, which in English may be its punctuation.
    inner = wagon.Question("R:Token.n.name", "is", 0, marks, _certain(Break.NB))
    return wagon.Question("n.name", "is", 0, _certain(Break.BB), inner)


def _break_answer(shares: dict[str, float]) -> list[Expression]:
    """wagon_test stops at a leaf that lacks a share for any class."""
    listed = ([Symbol(name), rounded(shares.get(name, 0))] for name in BREAKS)
    return [*listed, Symbol(max(shares, key=shares.__getitem__))]


def _certain(level: Break) -> wagon.Leaf:
    return wagon.Leaf(_break_answer({level.name: 1}))


def _merged(tree: wagon.Tree) -> wagon.Tree:
    """Without the questions under which no answer is a break."""
    if isinstance(tree, wagon.Leaf):
        return tree
    yes, no = _merged(tree.yes), _merged(tree.no)
    if all(isinstance(side, wagon.Leaf) and side.prediction == Break.NB.name for side in (yes, no)):
        return _certain(Break.NB)
    return wagon.Question(tree.feature, tree.operator, tree.operand, yes, no)


def _regression(trees: Trees, level: str, table: Table, targets: np.ndarray) -> wagon.Tree:
    """Each leaf is `(stddev mean)` of the examples that reach it, as wagon writes."""
    rows, values = trees.leaves(table).ravel(), targets.ravel()

    def answer(leaf: Leaf) -> list[float]:
        own = values[rows == leaf.row]
        return [rounded(own.std()), rounded(own.mean())]

    return translate(trees.nested(), answer, ENGINE.renames(level, trees.asked))


def rounded(value: float) -> float:
    return round(float(value), 4) + 0.0  # the sum turns -0.0 into 0.0


def indented(tree: wagon.Tree, depth: int = 0) -> str:
    """A line for each node. Under a question stands its yes, and then its no."""
    margin = " " * depth
    if isinstance(tree, wagon.Leaf):
        return margin + format_sexpr(wagon.tree_to_sexpr(tree))
    question = format_sexpr([atom(tree.feature), Symbol(tree.operator), tree.operand])
    return f"{margin}({question}\n{indented(tree.yes, depth + 1)}\n{indented(tree.no, depth + 1)})"


def fields(trees: Sequence[wagon.Tree]) -> list[wagon.Field]:
    """The columns that `wagon_test` needs for these trees, in order of name."""
    named: dict[str, set[str]] = {}
    for question in (question for tree in trees for question in _questions(tree)):
        classes = named.setdefault(question.feature, set())
        if question.operator != "<":
            operands = {"in": question.operand, "is": [question.operand]}
            classes |= {"_other_", "0", *map(str, operands.get(question.operator, []))}
    return [
        wagon.Field(name, "class", tuple(sorted(classes))) if classes else wagon.Field(name)
        for name, classes in sorted(named.items())
    ]


def _questions(tree: wagon.Tree) -> Iterator[wagon.Question]:
    if isinstance(tree, wagon.Question):
        yield tree
        yield from _questions(tree.yes)
        yield from _questions(tree.no)
