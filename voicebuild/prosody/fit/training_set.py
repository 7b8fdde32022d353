"""The data that the prosody models learn from or are scored on."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from voicebuild.prosody.annotate.annotator import Annotation, Annotator
from voicebuild.prosody.annotate.contours import MeasuredUtterance
from voicebuild.prosody.context import Context
from voicebuild.prosody.word_classes import WordClasses
from voicebuild.utterance.phoneset import PhoneSet
from voicebuild.utterance.structure import Utterance

_UNVOICED_WEIGHT = 1 / 3  # of a voiced frame


@dataclass(frozen=True)
class TrainingSet:
    """Recordings with their breaks. `annotations`, by id, may be empty if no model needs them."""

    corpus: Sequence[MeasuredUtterance]
    phoneset: PhoneSet
    word_classes: WordClasses
    annotator: Annotator
    annotations: dict[str, Annotation]
    seed: int

    @property
    def utterances(self) -> list[Utterance]:
        return [speech.utterance for speech in self.corpus]

    @property
    def annotated(self) -> list[Annotation]:
        return [self.annotations[utterance.id] for utterance in self.utterances]

    @cached_property
    def context(self) -> Context:
        return Context(self.utterances, self.phoneset, self.word_classes)

    @cached_property
    def _segment_frames(self) -> np.ndarray:
        return np.array([phone.state_frames for u in self.utterances for phone in u.segments])

    @cached_property
    def state_frames(self) -> np.ndarray:
        """Shape (phones, 3), pauses aside."""
        return self._segment_frames[self.context.is_spoken]

    @cached_property
    def state_pitch(self) -> tuple[np.ndarray, np.ndarray]:
        """Each state's mean ln F0 over its voiced frames, and its weight: their number.

        An unvoiced state follows the stylised contour. It weighs a little: synthesis may voice it.
        """
        frames = self._segment_frames
        starts = frames.cumsum() - frames.ravel()

        def sums(track: np.ndarray) -> np.ndarray:
            totals = np.add.reduceat(track, starts, dtype=np.float64)
            return totals.reshape(frames.shape)[self.context.is_spoken]

        f0_hz = np.concatenate([speech.f0_hz for speech in self.corpus])
        stylised = sums(np.concatenate([speech.log_f0 for speech in self.corpus]))
        voiced, heard = sums(f0_hz > 0), sums(np.log(f0_hz.clip(1)))
        means = np.where(voiced > 0, heard / voiced.clip(1), stylised / self.state_frames)
        return np.nan_to_num(means), voiced + _UNVOICED_WEIGHT * np.isfinite(stylised)

    @cached_property
    def voiced_log_f0(self) -> np.ndarray:
        return np.concatenate([s.log_f0[s.voiced] for s in self.corpus]).astype(np.float64)

    def by_utterance(self, of_phones: np.ndarray) -> list[np.ndarray]:
        sizes = [sum(len(word.phones) for word in u.words) for u in self.utterances]
        return np.split(of_phones, np.cumsum(sizes)[:-1])
