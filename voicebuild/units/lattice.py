"""The cheapest sequence of candidates, for the unit engine and for blending.

Hunt and Black (1996), "Unit selection in a concatenative speech synthesis system using a large
speech database".
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

UNRECORDED = -1  # both ends of the span of a candidate that the trees speak
# The join cost's scales, against 1 for a cepstral coefficient. A semitone costs 0.35.
EDGE_LEVEL = 0.7
EDGE_PITCH = 6.0


class Candidates(NamedTuple):
    """What could speak one stretch of the target: at least one."""

    spans: np.ndarray  # (n, 2): where each was recorded
    costs: np.ndarray
    edges: np.ndarray  # (n, 2, dims): the scaled sound at each one's start and end
    join_weight: float  # for the join at the stretch's start


def viterbi(lattice: Iterable[Candidates]) -> list[int]:
    """Each stretch's choice. Candidates that were recorded one after the other join for free."""
    origins: list[np.ndarray] = []
    totals, last = np.zeros(1), None
    for step in lattice:
        arrivals = np.zeros((len(step.costs), 1))
        if last is not None:
            joins = np.sqrt(squared_distances(step.edges[:, 0], last.edges[:, 1]))
            arrivals = totals + step.join_weight * (joins * (step.spans[:, :1] != last.spans[:, 1]))
        origins.append(arrivals.argmin(axis=1))
        totals, last = arrivals.min(axis=1) + step.costs, step
    choices, choice = [], int(totals.argmin())
    for origin in reversed(origins):
        choices.append(choice)
        choice = int(origin[choice])
    return choices[::-1]


def squared_distances(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Between every row of `a` and every row of `b`."""
    return np.maximum(np.square(a).sum(1)[:, None] + np.square(b).sum(1) - 2 * a @ b.T, 0)
