"""An alignment as arrays, from a path through a graph to a timed utterance."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from voicebuild.align.features import STRIDE
from voicebuild.align.graph import Graph, phone_states, pronunciations
from voicebuild.align.moving import at_least_one_frame
from voicebuild.dsp.clock import to_frames
from voicebuild.utterance.phoneset import PAUSE, PhoneSet
from voicebuild.utterance.structure import STATES_PER_PHONE, Phone, Syllable, Utterance

_SHORTEST_PAUSE_S = 0.1
_SHORTEST_PUNCTUATED_PAUSE_S = 0.06
_CLOSURE_S = 0.06  # more before a stop or an affricate, which starts with a silence of its own


@dataclass(frozen=True)
class Timing:
    """A row for each segment, a pause at each end. `words` and `variants` are as in `Graph`."""

    states: np.ndarray  # shape (n_segments, 3)
    lengths: np.ndarray  # the same shape, in fine frames
    words: np.ndarray
    variants: np.ndarray

    @classmethod
    def of_path(cls, graph: Graph, path: np.ndarray, n_frames: int) -> "Timing | None":
        """From the node at each coarse frame; None if the fine frames are too few."""
        # The held middle of a pause is several nodes but one state.
        said = graph.states[path]
        starts = np.concatenate([[0], np.flatnonzero(said[1:] != said[:-1]) + 1])
        nodes, lengths = path[starts], np.diff(np.append(STRIDE * starts, n_frames))
        # Every graph starts and ends with a pause, which the path may have passed over.
        outer, empty = np.arange(STATES_PER_PHONE), np.zeros(STATES_PER_PHONE, np.int64)
        if graph.variants[nodes[0]] >= 0:
            nodes, lengths = np.append(outer, nodes), np.append(empty, lengths)
        if graph.variants[nodes[-1]] >= 0:
            nodes, lengths = np.append(nodes, outer - STATES_PER_PHONE), np.append(lengths, empty)
        filled, nodes = at_least_one_frame(lengths), nodes.reshape(-1, STATES_PER_PHONE)
        if filled is None:
            return None
        words, variants = graph.words[nodes[:, 0]], graph.variants[nodes[:, 0]]
        return cls(graph.states[nodes], filled.reshape(nodes.shape), words, variants)

    @property
    def pauses(self) -> np.ndarray:
        return np.flatnonzero(self.variants < 0)

    def with_lengths(self, lengths: np.ndarray) -> "Timing":
        return Timing(self.states, lengths.reshape(self.states.shape), self.words, self.variants)

    def without_short_pauses(self, punctuated: Sequence[bool], phoneset: PhoneSet) -> "Timing":
        """Each silence too short to be a pause goes to the phone after it. Itself if none is."""
        short = []
        for place in self.pauses[1:-1].tolist():
            following = list(phone_states(phoneset))[self.states[place + 1, 0] // STATES_PER_PHONE]
            at_mark = punctuated[self.words[place]]
            shortest_s = _SHORTEST_PUNCTUATED_PAUSE_S if at_mark else _SHORTEST_PAUSE_S
            shortest_s += _CLOSURE_S * (phoneset.value(following, "ctype") in ("s", "a"))
            if self.lengths[place].sum() < to_frames(shortest_s):
                short.append(place)
        if not short:
            return self
        lengths = self.lengths.copy()
        lengths[np.add(short, 1), 0] += lengths[short].sum(axis=1)
        columns = self.states, lengths, self.words, self.variants
        return Timing(*(np.delete(column, short, axis=0) for column in columns))

    def applied_to(self, utterance: Utterance) -> Utterance:
        """A timed copy with the pronunciations and pauses that were chosen."""
        rows = map(tuple, self.lengths.tolist())
        pairs = list(zip(self.words.tolist(), self.variants.tolist(), strict=True))
        chosen = {word: variant for word, variant in pairs if variant >= 0}
        paused = {word for word, variant in pairs if variant < 0}

        def timed(syllable: Syllable) -> Syllable:
            return replace(syllable, phones=[Phone(p.name, next(rows)) for p in syllable.phones])

        lead, words = Phone(PAUSE, next(rows)), []
        for index, word in enumerate(utterance.words):
            syllables = [timed(syllable) for syllable in pronunciations(word)[chosen[index]]]
            pause = Phone(PAUSE, next(rows)) if index in paused else None
            words.append(replace(word, syllables=syllables, variants=[], pause=pause))
        return replace(utterance, words=words, lead=lead)
