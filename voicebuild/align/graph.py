"""The ways in which a text may have been said, as a left-to-right network of HMM states."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from voicebuild.utterance.phoneset import PAUSE, PhoneSet
from voicebuild.utterance.structure import STATES_PER_PHONE, Syllable, Word

# A node and the log weight of leaving it.
Exit = tuple[int, float]
START = -1
PAUSE_MIDDLE = 1  # the number of that model state

# Passes through the middle state of a pause between words: six nodes in all, so 60 ms at least.
_PAUSE_HOLD = 4
# Log weights, on the scale of the acoustic scores.
_UNPUNCTUATED_PAUSE = -30.0  # nearer 0, closures become pauses; further, phones swallow pauses
_OTHER_PRONUNCIATION = -4.0  # the voice will say the first, so another must fit clearly better
_MOST_VARIANTS = 8  # of a word: each adds its own chain of nodes


@dataclass(frozen=True)
class Graph:
    """Nodes in an order that every path follows. Staying in a node costs nothing.

    Attributes
    ----------
    states : shape (n_nodes,)
        The model state that each node emits from.
    steps, entries, exits : shape (n_nodes,)
        Log weights of arriving from the node before, of starting here and of ending here.
    jumps : shape (n_jumps, 2)
        Every other arc as (source, target), in order of target.
    words : shape (n_nodes,)
        The word that a node is part of, or whose pause it is; -1 before the first.
    variants : shape (n_nodes,)
        Which of the word's pronunciations; -1 in a pause.
    n_pause_states
        How many model states, which are the first, belong to the pause.
    """

    states: np.ndarray
    steps: np.ndarray
    entries: np.ndarray
    exits: np.ndarray
    jumps: np.ndarray
    jump_weights: np.ndarray
    words: np.ndarray
    variants: np.ndarray
    n_pause_states: int = STATES_PER_PHONE

    def tied(self) -> "Graph":
        """The same network for models that have one state for each phone."""
        return replace(self, states=self.states // STATES_PER_PHONE, n_pause_states=1)


def phone_states(phoneset: PhoneSet) -> dict[str, range]:
    """The numbers of each phone's model states. The pause has the first three."""
    names = [PAUSE, *(name for name in phoneset.phones if name != PAUSE)]
    size = STATES_PER_PHONE
    return {name: range(size * index, size * (index + 1)) for index, name in enumerate(names)}


def pronunciations(word: Word) -> list[list[Syllable]]:
    """The word's own syllables, then each variant that differs in its phones."""
    if not word.variants:
        return [word.syllables]
    distinct: dict[tuple[str, ...], list[Syllable]] = {}
    for syllables in (word.syllables, *word.variants[:_MOST_VARIANTS]):
        distinct.setdefault(tuple(p.name for s in syllables for p in s.phones), syllables)
    return list(distinct.values())


class GraphBuilder:
    """Adds chains of nodes in turn. Each takes the exits that lead in and returns its own."""

    def __init__(self, states_of: Mapping[str, range]) -> None:
        self._states_of = states_of
        self._states: list[int] = []
        self._words: list[int] = []
        self._variants: list[int] = []
        self._arcs: list[tuple[int, int, float]] = []

    def chain(
        self, exits: Sequence[Exit], states: Sequence[int], word: int, variant: int, weight: float
    ) -> list[Exit]:
        first = len(self._states)
        self._states += states
        self._words += [word] * len(states)
        self._variants += [variant] * len(states)
        self._arcs += [(node, first, leaving + weight) for node, leaving in exits]
        return [(len(self._states) - 1, 0.0)]

    def optional_pause(
        self, exits: Sequence[Exit], word: int, hold: int = 1, weight: float = 0.0
    ) -> list[Exit]:
        onset, middle, offset = self._states_of[PAUSE]
        return [*exits, *self.chain(exits, [onset, *[middle] * hold, offset], word, -1, weight)]

    def words(self, exits: Sequence[Exit], words: Sequence[Word], first: int = 0) -> list[Exit]:
        """Words numbered from `first`, with optional pauses between them."""
        exits = list(exits)
        for index, word in enumerate(words, first):
            entering, exits = exits, []
            for variant, syllables in enumerate(pronunciations(word)):
                states = [n for s in syllables for p in s.phones for n in self._states_of[p.name]]
                weight = _OTHER_PRONUNCIATION if variant else 0.0
                exits += self.chain(entering, states, index, variant, weight)
            if index < first + len(words) - 1:
                weight = 0.0 if word.punc else _UNPUNCTUATED_PAUSE
                exits = self.optional_pause(exits, index, _PAUSE_HOLD, weight)
        return exits

    def finish(self, exits: Sequence[Exit]) -> Graph:
        steps = np.zeros(len(self._states), np.float32)
        entries, leaving = np.full((2, len(steps)), -np.inf, np.float32)
        steps[[target for _, target, _ in self._arcs]] = -np.inf
        jumps = []
        for source, target, weight in self._arcs:
            if source == START:
                entries[target] = weight
            elif source == target - 1:
                steps[target] = weight
            else:
                jumps.append((source, target, weight))
        for node, weight in exits:
            leaving[node] = weight
        return Graph(
            np.array(self._states, np.int32),
            steps,
            entries,
            leaving,
            np.array([jump[:2] for jump in jumps], np.int32).reshape(-1, 2),
            np.array([jump[2] for jump in jumps], np.float32),
            np.array(self._words, np.int32),
            np.array(self._variants, np.int32),
        )


def sentence_graph(words: Sequence[Word], states_of: Mapping[str, range]) -> Graph:
    """The words in any of their pronunciations, with optional pauses around each."""
    builder = GraphBuilder(states_of)
    exits = builder.optional_pause([(START, 0.0)], -1)
    exits = builder.words(exits, words)
    return builder.finish(builder.optional_pause(exits, len(words) - 1))
