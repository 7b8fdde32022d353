"""The trained state trees, and parameter generation from them.

Black (2006), "CLUSTERGEN: a statistical parametric synthesizer using trajectory modeling", with
the forests of Black and Muthukumar (2015). Our trees ask subset questions, and walk once for
each substate (a third or so of a state), not for each frame.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from voicebuild.cart.trees import Leaf, Question, Trees
from voicebuild.clustergen.global_variance import GlobalVariance, checked_vector
from voicebuild.clustergen.leaves import Leaves
from voicebuild.clustergen.substates import Substates, check_columns, state_names
from voicebuild.dsp.melcep import alpha_for
from voicebuild.dsp.mlpg import mlpg
from voicebuild.dsp.tracks import BANDS, Tracks
from voicebuild.state import State
from voicebuild.utterance.phoneset import PhoneSet
from voicebuild.utterance.structure import STATES_PER_PHONE, Utterance

MIN_STDDEV = 1e-3  # MLPG divides by variances, and a leaf's may be zero
MAX_TREES = 200  # the most that `train.trees` takes

_CEPSTRUM_LENGTHS = range(25, 129)  # the unit engine reads the first 25 coefficients
_SAMPLE_RATES = range(8_000, 96_001)
MOST_NEPERS = 40  # 347 dB either side of full scale: far past speech, yet finite in float32


@dataclass(frozen=True)
class AcousticModel:
    """`trees` holds the same number of trees for each of `state_names`, state by state.

    A leaf's row is `low + step * trees.values[leaf]`, so that a forest can keep a byte a value.
    """

    phoneset: PhoneSet
    sample_rate: int
    trees: Trees
    low: np.ndarray
    step: np.ndarray
    global_variance: GlobalVariance | None = None

    @property
    def state_names(self) -> list[str]:
        return state_names(self.phoneset)

    @property
    def trees_per_state(self) -> int:
        return len(self.trees) // (len(self.phoneset.phones) * STATES_PER_PHONE)

    @property
    def dims(self) -> int:
        return Leaves(self.low[None]).dims

    @property
    def alpha(self) -> float:
        return alpha_for(self.sample_rate)

    def tree(self, state: str, member: int = 0) -> Question | Leaf:
        """One of the trees of a state such as "aa_2"; `Leaf.row` indexes `leaves()`."""
        return self.trees.nested(self.state_names.index(state) * self.trees_per_state + member)

    def leaves(self) -> Leaves:
        return Leaves(self.low + self.step * self.trees.values)

    def reached(self, substates: Substates) -> np.ndarray:
        """The leaves that each substate reaches, shape (substates, trees_per_state)."""
        members = np.arange(self.trees_per_state)
        return self.trees.leaves(substates.table, substates.state[:, None] * len(members) + members)

    def predict(self, substates: Substates) -> Leaves:
        """A row for each substate: the mean of its leaves, with the global variance restored."""
        return self._averaged(substates, self.reached(substates))

    def _averaged(self, substates: Substates, reached: np.ndarray) -> Leaves:
        total = np.zeros((len(reached), len(self.low)), np.float32)
        for leaves in reached.T:
            total += self.trees.values[leaves]
        predicted = Leaves(self.low + self.step / np.float32(reached.shape[1]) * total)
        if self.global_variance:
            self.global_variance.apply(predicted, ~substates.is_pause, self.alpha)
        return predicted

    def generate(self, utterance: Utterance, log_f0: np.ndarray) -> Tracks:
        """Tracks for a timed utterance, given a continuous pitch contour in ln Hz."""
        return next(self.generate_each([utterance], [log_f0]))

    def generate_each(
        self, utterances: Sequence[Utterance], contours: Sequence[np.ndarray]
    ) -> Iterator[Tracks]:
        """As `generate` for each, with one table and one walk for them all."""
        asked = [column.name for column in self.trees.columns]
        substates = Substates.cut(utterances, self.phoneset, asked)
        reached = self.reached(substates)
        for number, log_f0 in enumerate(contours):
            rows = np.flatnonzero(substates.utterance == number)
            own = substates.take(rows)
            yield self._tracks(own, self._averaged(own, reached[rows]), log_f0)

    def _tracks(self, substates: Substates, predicted: Leaves, log_f0: np.ndarray) -> Tracks:
        voiced = np.repeat((predicted.voicing > 0.5) & ~substates.is_pause, substates.frames)
        frames = Leaves(np.repeat(predicted.rows, substates.frames, axis=0))
        mcep = mlpg(frames.means, np.maximum(frames.stddevs, MIN_STDDEV) ** 2)
        return Tracks(
            np.where(voiced, np.exp(log_f0), 0).astype(np.float32),
            bounded(mcep),  # MLPG adds up slopes, so no check of the leaves could do it
            frames.strengths.clip(0, 1) * voiced[:, None],
        )

    def to_state(self) -> State:
        return {
            "sample_rate": self.sample_rate,
            "trees": self.trees.to_state(),
            "low": self.low,
            "step": self.step,
            "global_variance": self.global_variance and vars(self.global_variance),
        }

    @classmethod
    def from_state(cls, state: State, phoneset: PhoneSet) -> "AcousticModel":
        """Raises ValueError for a model that could fail, or give no finite sound, in speaking."""
        try:
            model = cls._restored(state, phoneset)
        except (AttributeError, LookupError, OverflowError, TypeError) as error:
            raise ValueError(
                f"a part of the spectrum model is missing or misshapen: {error}"
            ) from error
        check_columns(model.trees.columns, phoneset)
        return model

    @classmethod
    def _restored(cls, state: State, phoneset: PhoneSet) -> "AcousticModel":
        trees = Trees.from_state(state["trees"])
        width = trees.values.shape[1]
        dims, spare = divmod(width - BANDS - 1, 4)
        if spare or dims not in _CEPSTRUM_LENGTHS:
            raise ValueError(f"a leaf of {width} values holds no mel-cepstrum")
        members, spare = divmod(len(trees), len(phoneset.phones) * STATES_PER_PHONE)
        if spare or members > MAX_TREES:
            raise ValueError(f"{len(trees)} trees do not fit {len(phoneset.phones)} phones")
        if type(state["sample_rate"]) is not int or state["sample_rate"] not in _SAMPLE_RATES:
            raise ValueError(f"the sample rate is {state['sample_rate']}")
        global_variance = GlobalVariance.from_state(state["global_variance"], dims)
        low, step = checked_vector(state["low"], width), checked_vector(state["step"], width)
        for extreme in (trees.values.min(), trees.values.max()):
            checked_vector(low + step * float(extreme), width)
        return cls(phoneset, state["sample_rate"], trees, low, step, global_variance)


def bounded(mcep: np.ndarray) -> np.ndarray:
    """Frames scaled down, if need be, until no part of their spectrum can pass MOST_NEPERS."""
    return mcep / np.maximum(np.abs(mcep).sum(axis=1, keepdims=True) / MOST_NEPERS, 1)
