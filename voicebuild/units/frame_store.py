"""The speaker's own phones, as vocoder frames of a byte a value."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from voicebuild.state import State
from voicebuild.units.checks import expect
from voicebuild.utterance.phoneset import PAUSE, PhoneSet
from voicebuild.utterance.structure import Utterance

PHONE, BEFORE, AFTER, STRESS = range(4)  # the columns of `contexts`
FINE_PITCH, LOG_F0, VOICED = range(-3, 0)  # a row's columns after its mel-cepstrum
FRAMES_PER_ROW = 2  # a row each 10 ms holds changes up to 50 Hz, and halves the file
LONGEST_FRAMES = 255  # of a phone: a longer one is a fault of the labels
PITCH_SMOOTHING_FRAMES = 5  # what is slower than this is intonation, and not the phone's
LARGEST_FINE_PITCH = 0.06  # a semitone: more is a creak or an error of the tracker


@dataclass(frozen=True)
class FrameStore:
    """Phones in the order of speaking. Each has its own rows, spread evenly over its length."""

    contexts: np.ndarray  # (phones, 4): places in the phone set, and 1 if stressed
    frames: np.ndarray  # (phones,): each one's length
    levels: np.ndarray  # (rows, dims + 3); a row's values are `low + step * levels`
    low: np.ndarray
    step: np.ndarray

    @property
    def dims(self) -> int:
        """The length of the mel-cepstrum."""
        return len(self.low) + FINE_PITCH

    @cached_property
    def spans(self) -> np.ndarray:
        """Each phone's first row and the row after its last."""
        counts = row_counts(self.frames)
        return np.column_stack([counts.cumsum() - counts, counts.cumsum()])

    def rows(self, numbers: np.ndarray) -> np.ndarray:
        return self.low + self.step * self.levels[numbers]

    def sample(self, phones: np.ndarray, shares: np.ndarray) -> np.ndarray:
        """A row for each of `phones`, from that share of the way through it."""
        first, end = self.spans[phones].T
        places = (first + shares * (end - first) - 0.5).clip(first, end - 1)
        return self.low + self.step * interpolated(self.levels, places)

    @classmethod
    def from_state(cls, state: State, phoneset: PhoneSet, dims: int) -> "FrameStore":
        """Raises ValueError for a store that could fail, or give no finite sound, in speaking."""
        store = cls(**state)
        phones, width = len(store.contexts), dims - FINE_PITCH
        expect("context", store.contexts, (phones, STRESS + 1), "i2", (0, len(phoneset.phones) - 1))
        expect("phone length", store.frames, (phones,), "u1", (1, LONGEST_FRAMES))
        expect("frame", store.levels, (row_counts(store.frames).sum(), width), "u1")
        expect("frame offset", store.low, (width,), "f4", (-100, 100))
        expect("frame step", store.step, (width,), "f4", (0, 1))
        return store

    def to_state(self) -> State:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}


def row_counts(frames: np.ndarray) -> np.ndarray:
    return -(-frames.astype(np.int64) // FRAMES_PER_ROW)


def phone_contexts(utterance: Utterance, phoneset: PhoneSet) -> np.ndarray:
    """A row of `FrameStore.contexts` for each segment."""
    numbers = {name: number for number, name in enumerate(phoneset.phones)}
    stressed = {id(p) for s in utterance.syllables if s.is_stressed for p in s.phones}
    segments = utterance.segments
    said = [numbers[PAUSE], *(numbers[phone.name] for phone in segments), numbers[PAUSE]]
    columns = [said[1:-1], said[:-2], said[2:], [id(phone) in stressed for phone in segments]]
    return np.array(columns, np.int16).T


def frame_rows(mcep: np.ndarray, log_f0: np.ndarray, voiced: np.ndarray) -> np.ndarray:
    """Tracks in the store's columns. Fine pitch is what smoothing takes from the voiced frames."""
    sums = smoothed(np.column_stack([log_f0 * voiced, voiced]), PITCH_SMOOTHING_FRAMES)
    fine = voiced * (log_f0 - sums[:, 0] / sums[:, 1].clip(1e-6))
    fine = fine.clip(-LARGEST_FINE_PITCH, LARGEST_FINE_PITCH)
    return np.column_stack([mcep, fine, log_f0, voiced]).astype(np.float32)


def middles(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Cut things into so many parts each: every part's owner, and its middle as a share of it."""
    owners = np.repeat(np.arange(len(counts)), counts)
    within = np.arange(len(owners)) - (counts.cumsum() - counts)[owners]
    return owners, (within + 0.5) / counts[owners]


def interpolated(rows: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Rows at fractional row numbers, as float32."""
    places = places.clip(0, len(rows) - 1)
    below = places.astype(int)
    share = (places - below).astype(np.float32)[..., None]
    return (1 - share) * rows[below] + share * rows[np.minimum(below + 1, len(rows) - 1)]


def smoothed(rows: np.ndarray, sigma_frames: float) -> np.ndarray:
    """By a Gaussian along the first axis; the edge rows are held."""
    kernel = gaussian(sigma_frames).astype(rows.dtype)
    held = rows[(np.arange(len(rows) + len(kernel) - 1) - len(kernel) // 2).clip(0, len(rows) - 1)]
    return np.lib.stride_tricks.sliding_window_view(held, len(kernel), axis=0) @ kernel


def gaussian(sigma_frames: float) -> np.ndarray:
    reach = int(2.5 * sigma_frames)
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma_frames) ** 2)
    return kernel / kernel.sum()
