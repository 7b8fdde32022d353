"""Following a text through a long recording, a window at a time, in constant working memory.

Between sentences the path may pass through a filler that matches any sound at a price, or step
over a sentence, as in Stan, Bell and King (2012), "A grapheme-based method for automatic
alignment of speech and text data". Windows restart at the last sure sentence, like the anchors of
Moreno and others (1998), "A recursive algorithm for the forced alignment of very long audio
segments".
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from voicebuild.align.features import STRIDE, coarse_frames
from voicebuild.align.graph import PAUSE_MIDDLE, START, Exit, Graph, GraphBuilder
from voicebuild.align.mixtures import Mixtures
from voicebuild.align.pauses import Span
from voicebuild.align.search import best_path
from voicebuild.dsp.clock import to_frames
from voicebuild.utterance.phoneset import PAUSE
from voicebuild.utterance.structure import Utterance

_WINDOW_S = 40  # holds several sentences; the trellis grows with its square
_SURE_SHARE = 0.8  # of a window; what ends later may look different with more audio
# Prices, in the shortfall of one frame of right text.
_FILLER_ENTRY = 30.0  # lower lets the filler take badly read words, higher hides short headings
_UNREAD_SENTENCE = 30.0  # lower skips badly read sentences, higher forces unread ones in
# When the text at hand is not heard, this many windows' worth after it are tried.
_LOOK_AHEAD = 16
_CONVINCING_PHONES = 80  # to believe a jump ahead: a short sentence may fit by chance


@dataclass(frozen=True)
class Follower:
    mixtures: Mixtures
    states_of: Mapping[str, range]
    frames_per_phone: float  # in the speech that it learnt from
    right_shortfall: float
    wrong_shortfall: float

    def follow(
        self, sentences: Sequence[Utterance], cepstra: np.ndarray, until: int
    ) -> dict[int, Span]:
        """The spans of the sentences heard up to about frame `until`, by their index."""
        n_phones = np.array([len(sentence.segments) for sentence in sentences])
        # Bounded, since the recording may cover only part of the text or the reverse.
        frames_per_phone = np.clip(len(cepstra) / n_phones.sum(), to_frames(0.06), to_frames(0.16))
        due = np.cumsum(np.append(0, n_phones)) * frames_per_phone
        spans: dict[int, Span] = {}
        start = first = 0
        while first < len(sentences) and start < min(until, len(cepstra)):
            longest = frames_per_phone * n_phones[first : first + 3].max()
            size = int(max(to_frames(_WINDOW_S), 2.5 * longest))
            is_last = start + size >= len(cepstra)
            scores = self._scores(cepstra[start : start + size])
            found, offset = {}, first
            for attempt in range(_LOOK_AHEAD):
                stop = np.searchsorted(due, due[offset] + 1.5 * size) + 1
                heard = self._listen(sentences[offset:stop], scores, is_last)
                needed = _CONVINCING_PHONES if attempt else 1
                if sum(n_phones[offset + index] for index in heard) >= needed:
                    found = {offset + i: (start + a, start + b) for i, (a, b) in heard.items()}
                if found or stop >= len(sentences):
                    break
                offset = max(int(np.searchsorted(due, due[offset] + 0.75 * size)), offset + 1)
            spans |= found
            if found:
                first, start = max(found) + 1, found[max(found)][1]
            else:
                start += size if is_last else size // 3
        return spans

    def _scores(self, cepstra: np.ndarray) -> np.ndarray:
        """The model states' scores, and in one more column the filler's."""
        scores = self.mixtures.scores(coarse_frames(cepstra))
        # It must fit worse than the right text and better than a wrong one.
        anything = -((self.right_shortfall * self.wrong_shortfall) ** 0.5)
        silence = scores[:, self.states_of[PAUSE]].max(axis=1)
        return np.column_stack([scores, np.maximum(anything, silence)])

    def _listen(
        self, sentences: Sequence[Utterance], scores: np.ndarray, is_last: bool
    ) -> dict[int, Span]:
        """The sentences that surely lie within the window."""
        graph, sentence_of = self._graph(sentences, scores.shape[1] - 1)
        graph.exits[(sentence_of < 0) | (not is_last)] = 0
        path = best_path(graph, scores)
        assert path is not None  # it may stay in the first pause
        said, heard = sentence_of[path], {}
        for index in np.unique(said[said >= 0]).tolist():
            frames = np.flatnonzero(said == index)
            if is_last or frames[-1] < _SURE_SHARE * len(path):
                heard[index] = (STRIDE * int(frames[0]), STRIDE * int(frames[-1] + 1))
        return heard

    def _graph(self, sentences: Sequence[Utterance], filler: int) -> tuple[Graph, np.ndarray]:
        """The network, and the sentence that each node is in, or -1 between sentences."""
        builder = GraphBuilder(self.states_of)

        def gap(exits: Sequence[Exit]) -> list[Exit]:
            pause = builder.chain(exits, [PAUSE_MIDDLE], -1, -1, 0.0)
            price = -_FILLER_ENTRY * self.right_shortfall
            return [*pause, *builder.chain(pause, [filler], -1, -1, price)]

        exits = gap([(START, 0.0)])
        owners: list[int] = []
        for index, sentence in enumerate(sentences):
            unread = [(node, -_UNREAD_SENTENCE * self.right_shortfall) for node, _ in exits]
            exits = gap([*builder.words(exits, sentence.words, len(owners)), *unread])
            owners += [index] * len(sentence.words)
        graph = builder.finish([])
        return graph, np.array([*owners, -1])[graph.words]
