"""A whole voice as a `.flitevox`."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from festvox_bridge import wagon
from festvox_bridge.flite_cart import Cart, compile_cart
from festvox_bridge.flitevox import (
    DurationModel,
    FliteVoice,
    SpectrumModel,
    StateDuration,
    format_flitevox,
    quantise,
)
from voicebuild.cart.trees import Leaf, Trees
from voicebuild.clustergen.leaves import Leaves
from voicebuild.clustergen.model import AcousticModel
from voicebuild.clustergen.substates import STATE
from voicebuild.dsp.clock import SHIFT_S
from voicebuild.dsp.mlsa import band_filters
from voicebuild.errors import VoicebuildError
from voicebuild.export.distillation import DistillationSet
from voicebuild.export.distilled_prosody import Durations, learn_pitch
from voicebuild.export.engine_model import engine_model, mlpg_channels, paired
from voicebuild.export.flite.languages import flite_language
from voicebuild.export.flite.questions import Expand, Questions
from voicebuild.export.flite.readings import english_reading
from voicebuild.export.trees import translate
from voicebuild.features.sets import SEGMENT, SYLLABLE
from voicebuild.utterance.phoneset import PAUSE
from voicebuild.utterance.structure import STATES_PER_PHONE
from voicebuild.voice.model import VoiceModel

DEFAULT_MAX_BYTES = 10_000_000
_FREE_STDDEV = 50.0  # so wide that MLPG ignores the frame
_DOUBLED_RATE = 8000  # Flite doubles the samples of a voice at this rate
# A first guess at a file's size, beside its vectors.
_QUESTION_BYTES = 80
_PROSODY_BYTES = 2_800_000
_LARGEST_SHARE = 2.0  # the distillation set cannot fill more leaves
_FITTING_ROUNDS = 6


@dataclass(frozen=True)
class Budget:
    """Flite walks every spectrum and F0 tree at every frame, so each one slows it."""

    spectrum_trees: int = 1
    spectrum_leaves: int = 20_000
    duration_trees: int = 8
    duration_leaves: int = 350
    pitch_trees: int = 1
    pitch_leaves: int = 130

    def scaled(self, share: float) -> "Budget":
        leaves = {name: n for name, n in vars(self).items() if name.endswith("_leaves")}
        return replace(self, **{name: max(2, int(n * share)) for name, n in leaves.items()})


def fitted_flitevox(
    model: VoiceModel, examples: DistillationSet, max_bytes: int
) -> tuple[FliteVoice, bytes]:
    """The fullest voice found that takes no more than `max_bytes`, and its file's content."""
    row_bytes = 2 * (model.acoustic.trees.values.shape[1] + 8) + 4
    full = Budget()
    guess = full.spectrum_leaves * (row_bytes + _QUESTION_BYTES) + _PROSODY_BYTES
    share = min(max_bytes / guess, _LARGEST_SHARE)
    smallest = 0
    for _ in range(_FITTING_ROUNDS):
        voice = flite_voice(model, examples, full.scaled(share))
        content = format_flitevox(voice)
        if len(content) <= max_bytes:
            return voice, content
        if len(content) == smallest:
            break
        smallest = len(content)
        share *= 0.97 * (max_bytes / smallest) ** 2
    raise VoicebuildError(
        f"the smallest Flite voice found takes {smallest / 1e6:.2f} MB", "Raise --max-size."
    )


def flite_voice(model: VoiceModel, examples: DistillationSet, budget: Budget) -> FliteVoice:
    phoneset, language = model.front_end.phoneset, flite_language(model.front_end)
    engine, questions = language.engine, Questions(language, phoneset)
    if language.is_english:
        examples = replace(examples, reread=partial(english_reading, phoneset=phoneset))
    acoustic = engine_model(
        model.acoustic, examples, budget.spectrum_trees, budget.spectrum_leaves, engine
    )
    durations = Durations.learn(
        examples, phoneset, engine, True, budget.duration_trees, budget.duration_leaves
    )
    _, middle, end = learn_pitch(
        examples, phoneset, engine, budget.pitch_trees, budget.pitch_leaves
    )
    mean_hz, stddev_hz = examples.pitch_hz()
    states = acoustic.state_names
    spectrum_models, minima, ranges = _spectrum_models(acoustic, questions)
    own = dict(
        zip(phoneset.phones, np.reshape(states, (-1, STATES_PER_PHONE)).tolist(), strict=True)
    )
    return FliteVoice(
        name=model.name,
        features={**language.features, "description": "Built with voicebuild"},
        states=states,
        phone_states=[
            [theirs, *(state for phone in ours for state in own[phone])]
            for theirs, ours in language.phones.items()
        ],
        sample_rate=acoustic.sample_rate,
        f0_mean_hz=mean_hz,
        f0_stddev_hz=stddev_hz,
        f0_models=[
            _pitch_model(middle, end, index, states, questions) for index in range(len(middle))
        ],
        spectrum_models=spectrum_models,
        minima=minima,
        ranges=ranges,
        duration_models=_duration_models(durations, states, questions),
        alpha=acoustic.alpha,
        band_filters=band_filters(acoustic.sample_rate),
        mixed_excitation=True,
    )


def _spectrum_models(
    acoustic: AcousticModel, questions: Questions
) -> tuple[list[SpectrumModel], np.ndarray, np.ndarray]:
    leaves, count = acoustic.leaves(), acoustic.trees_per_state
    if acoustic.sample_rate == _DOUBLED_RATE:
        leaves.statics[:, 0] -= np.log(2)
    forests, vectors = [], []
    for member in range(count):
        trees, rows = _spectrum_trees(acoustic, member, questions)
        chosen = Leaves(leaves.rows[rows])
        chosen.stddevs[0] = _FREE_STDDEV
        # Flite averages voicing wrongly, but gets the last model's divided by the count right.
        extras = np.c_[chosen.strengths, chosen.voicing * (count if member == count - 1 else 0)]
        forests.append(trees)
        vectors.append(np.hstack([mlpg_channels(chosen), paired(extras, np.zeros_like(extras))]))
    levels, minima, ranges = quantise(vectors)
    return list(map(SpectrumModel, forests, levels)), minima, ranges


def _spectrum_trees(
    acoustic: AcousticModel, member: int, questions: Questions
) -> tuple[list[Cart], list[int]]:
    """Each state's tree, and the leaves that their rows stand for.

    Row 0 is for an utterance's first and last frame. MLPG takes zeros to lie beyond them, and
    would ring unless told to ignore these frames.
    """
    rows, rename = [0], questions.language.engine.renames("frame", acoustic.trees.asked)

    def answer(leaf: Leaf) -> list[int]:
        rows.append(leaf.row)
        return [len(rows) - 1]

    carts = []
    edges = {f"{PAUSE}_1": "p.name", f"{PAUSE}_{STATES_PER_PHONE}": "n.name"}
    for state in acoustic.state_names:
        tree = questions.reworded(translate(acoustic.tree(state, member), answer, rename))
        if state in edges:
            rows[0] = rows[-1]
            tree = wagon.Question(edges[state], "is", "0", wagon.Leaf([0]), tree)
        carts.append(compile_cart(tree))
    return carts, rows


def _duration_models(
    durations: Durations, states: list[str], questions: Questions
) -> list[DurationModel]:
    def by_place(leaf: wagon.Leaf) -> wagon.Tree:
        first, second, third = (wagon.Leaf([score]) for score in leaf.answer)
        later = wagon.Question("statepos", "<", 2.5, second, third)
        return wagon.Question("statepos", "<", 1.5, first, later)

    seconds = (durations.means.ravel() * SHIFT_S, durations.stddevs.ravel() * SHIFT_S)
    statistics = list(map(StateDuration, *seconds, states))
    pauses = _asked_from(questions, "segment", durations.pauses, 0, by_place)
    speech = (
        _asked_from(questions, "segment", durations.speech, index, by_place)
        for index in range(len(durations.speech))
    )
    trees = (wagon.Question(SEGMENT + "name", "is", PAUSE, pauses, tree) for tree in speech)
    return [DurationModel(statistics, compile_cart(tree)) for tree in trees]


def _pitch_model(
    middle: Trees, end: Trees, index: int, states: list[str], questions: Questions
) -> list[Cart]:
    """Flite draws F0 through the middle frame and the last two frames of each syllable."""
    inner, final = (_asked_from(questions, "syllable", t, index) for t in (middle, end))
    ending = wagon.Question(
        "lisp_cg_state_rindex",
        "<",
        1.5,
        wagon.Question(STATE + SEGMENT + "syl_final", ">", 0.5, final, inner),
        inner,
    )
    carts = {"inner": compile_cart(inner), "last": compile_cart(ending)}
    silent = compile_cart(wagon.Leaf([0.0]))
    return [
        silent
        if state.startswith(f"{PAUSE}_")
        else carts["last" if state.endswith(f"_{STATES_PER_PHONE}") else "inner"]
        for state in states
    ]


def _asked_from(
    questions: Questions,
    level: str,
    trees: Trees,
    index: int,
    expand: Expand = lambda leaf: leaf,
) -> wagon.Tree:
    """A tree about segments, for Flite to ask of a state; or about syllables, of a frame."""
    steps = SEGMENT if level == "segment" else STATE + SEGMENT + SYLLABLE
    rename = {
        path: steps + known
        for path, known in questions.language.engine.renames(level, trees.asked).items()
    }
    tree = translate(trees.nested(index), lambda leaf: leaf.value.tolist(), rename)
    return questions.reworded(tree, expand)
