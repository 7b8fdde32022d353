"""Each syllable's prominence and lengthening, from the length and energy of its phones.

Bagshaw (1998), section 3. The double-primed weights belong to lengthening, as in equations 1, 2
and 8. Departures: SciPy's dual annealing replaces Ingber's ASA; no weight is shared between
syllable structures, so each structure is annealed alone; and in the degenerate case the one
coefficient keeps its weights, which is equation 7 when they are all 1.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from voicebuild.dsp.clock import SHIFT_S
from voicebuild.prosody.annotate.contours import MeasuredUtterance
from voicebuild.prosody.loudness import segment_energies
from voicebuild.prosody.papers.elasticity import (
    CODA,
    FACTORS,
    GROUPS,
    NUCLEUS,
    ONSET,
    RHYMES,
    WEIGHTS_SHAPE,
    Elasticity,
    Places,
    find_places,
    is_word_final,
)
from voicebuild.utterance.phoneset import PhoneSet

# The paper's 0.2 leaves energy about 1 % of the cost, as squared ms dwarf squared dB.
BETA = 0.8
_SMALLEST_NODE = 20  # fewer phones give an unsteady deviation, so their parent answers
_SMALLEST_DEVIATION = 0.1
# Below this share of its largest value the determinant counts as zero.
_DEGENERATE = 1e-3
_MOST_SYLLABLES = 2000  # that one structure's annealing looks at


@dataclass(frozen=True)
class _Sums:
    """By syllable, then role and measure: biased sums of sigma^2 and sigma (x - mu)."""

    squares: np.ndarray
    products: np.ndarray

    def __getitem__(self, rows: np.ndarray) -> "_Sums":
        return _Sums(self.squares[rows], self.products[rows])


def measure_phones(corpus: Sequence[MeasuredUtterance]) -> np.ndarray:
    """Duration in ms and energy in dB of every phone, pauses aside."""
    measured = []
    for speech in corpus:
        segments = speech.utterance.segments
        frames = np.array([segment.frames for segment in segments])
        pairs = np.column_stack(
            [frames * SHIFT_S * 1000, segment_energies(speech.energy_db, frames)]
        )
        measured.append(pairs[[not segment.is_pause for segment in segments]])
    return np.concatenate(measured)


def fit_elasticity(
    corpus: Sequence[MeasuredUtterance],
    phoneset: PhoneSet,
    attempts: int,
    seed: int,
    beta: float = BETA,
) -> Elasticity:
    """`attempts` is the number of guesses that the annealing spends on each free weight."""
    utterances, measured = [speech.utterance for speech in corpus], measure_phones(corpus)
    levels = np.column_stack([_quantise(column) for column in measured.T])
    lengthening = _lengthening_consonants(find_places(utterances, phoneset, ()), levels, phoneset)
    places = find_places(utterances, phoneset, lengthening)
    single = replace(_grow_statistics(places, measured, levels, lengthening), beta=beta)
    sums, weights = _sum_phones(single, places, measured), single.weights.copy()
    random = np.random.default_rng(seed)
    for group in range(GROUPS):
        rows = random.permutation(np.flatnonzero(places.groups == group))[:_MOST_SYLLABLES]
        if len(rows) >= _SMALLEST_NODE and len(roles_in(group)) > 1:
            weights[group] = _anneal(sums[rows], group, attempts, seed)
    return replace(single, weights=weights)


def unit_weights() -> np.ndarray:
    """The weights that reduce the model to Campbell and Isard's single elasticity."""
    weights = np.ones(WEIGHTS_SHAPE)
    weights[~is_word_final(np.arange(GROUPS)), :, :, 1] = 0
    return weights


def find_coefficients(elasticity: Elasticity, places: Places, measured: np.ndarray) -> np.ndarray:
    """(prominence, lengthening) of each syllable."""
    sums = _sum_phones(elasticity, places, measured)
    coefficients = np.zeros((len(places.groups), 2))
    for group in np.unique(places.groups):
        rows = np.flatnonzero(places.groups == group)
        coefficients[rows] = _solve(sums[rows], elasticity.weights[group], group)[0]
    return coefficients


def mutual_information(counts: np.ndarray) -> float:
    """Equation 3, in bits, from a table of joint counts."""
    joint = counts / counts.sum()
    independent = joint.sum(axis=1, keepdims=True) * joint.sum(axis=0)
    seen = joint > 0
    return float(np.sum(joint[seen] * np.log2(joint[seen] / independent[seen])))


def _quantise(values: np.ndarray) -> np.ndarray:
    edges = np.histogram_bin_edges(values, int(np.log2(len(values))) + 1)
    return np.digitize(values, edges[1:-1])


def _joint_counts(labels: Sequence[str], levels: np.ndarray) -> tuple[list[str], np.ndarray]:
    """The labels, and how often each meets each level of duration and of energy."""
    names, codes = np.unique(labels, return_inverse=True)
    counts = np.zeros((2, len(names), levels.max() + 1))
    for measure in range(2):
        np.add.at(counts[measure], (codes, levels[:, measure]), 1)
    return names.tolist(), counts


def _lengthening_consonants(
    places: Places, levels: np.ndarray, phoneset: PhoneSet
) -> tuple[str, ...]:
    """Start from the voiced consonants, and move one at a time while P3 tells more."""
    labels = [
        f"+{places.first_codas[syllable]}" if factors[2] == "short" else factors[2]
        for factors, syllable in zip(places.factors, places.syllables, strict=True)
    ]
    names, counts = _joint_counts(labels, levels)
    closed = np.array([name.startswith("+") for name in names])

    def information(long: frozenset[str]) -> float:
        is_long = np.array([name[1:] in long for name in names])
        members = np.vstack([np.eye(len(names))[~closed], closed & is_long, closed & ~is_long])
        return sum(mutual_information(members @ table) for table in counts)

    heard = [name[1:] for name in names if name.startswith("+")]
    long = frozenset(name for name in phoneset.phones if phoneset.value(name, "cvox") == "+")
    while True:
        best = max([long, *(long ^ {name} for name in heard)], key=information)
        if best == long:
            return tuple(sorted(long))
        long = best


def _grow_statistics(
    places: Places, measured: np.ndarray, levels: np.ndarray, lengthening: tuple[str, ...]
) -> Elasticity:
    def information(factor: int) -> float:
        _, counts = _joint_counts([factors[factor] for factors in places.factors], levels)
        return sum(map(mutual_information, counts))

    order = tuple(sorted(range(FACTORS), key=information, reverse=True))
    alike = defaultdict(list)
    for row, factors in enumerate(places.factors):
        alike[factors].append(row)
    members: dict[str, list[int]] = defaultdict(list)
    for factors, rows in sorted(alike.items()):
        for depth in range(FACTORS + 1):
            members["".join(f" {factors[factor]}" for factor in order[:depth])] += rows
    kept = {path: rows for path, rows in members.items() if len(rows) >= _SMALLEST_NODE or not path}
    return Elasticity(
        lengthening,
        order,
        {path: row for row, path in enumerate(kept)},
        np.array([measured[rows].mean(axis=0) for rows in kept.values()]),
        np.maximum([measured[rows].std(axis=0) for rows in kept.values()], _SMALLEST_DEVIATION),
        unit_weights(),
    )


def _sum_phones(elasticity: Elasticity, places: Places, measured: np.ndarray) -> _Sums:
    rows = elasticity.rows(places)
    deviations, bias = elasticity.deviations[rows], np.array([1 - elasticity.beta, elasticity.beta])
    squares, products = np.zeros((2, len(places.groups), 3, 2))
    at = (places.syllables, places.roles)
    np.add.at(squares, at, bias * deviations**2)
    np.add.at(products, at, bias * deviations * (measured - elasticity.means[rows]))
    return _Sums(squares.reshape(-1, 6), products.reshape(-1, 6))


def _solve(sums: _Sums, weights: np.ndarray, group: int) -> tuple[np.ndarray, float]:
    """Equations 5 to 7: the coefficients, and by how much they lower the cost of equation 11."""
    of_p, of_l = weights.reshape(6, 2).T
    a11, a12, a22 = np.array([of_p**2, of_p * of_l, of_l**2]) @ sums.squares.T
    a, b = np.array([of_p, of_l]) @ sums.products.T
    determinant = a11 * a22 - a12**2
    solvable = determinant > _DEGENERATE * a11 * a22
    determinant[~solvable] = 1
    shared = (a + b) / np.maximum(a11 + 2 * a12 + a22, 1e-9)
    prominence = np.where(solvable, (a22 * a - a12 * b) / determinant, shared)
    lengthening = np.where(solvable, (a11 * b - a12 * a) / determinant, shared)
    lengthening *= is_word_final(np.asarray(group))
    return np.column_stack([prominence, lengthening]), float(prominence @ a + lengthening @ b)


def roles_in(group: int) -> list[int]:
    has_onset, rhyme = divmod(group % (GROUPS // 2), len(RHYMES))
    return [ONSET] * has_onset + [NUCLEUS] + [CODA] * (rhyme > 0)


def free_weights(group: int) -> int:
    """What equations 8 and 9 leave free in one syllable structure."""
    return (len(roles_in(group)) - 1) * (4 if group >= GROUPS // 2 else 2)


def _constrain(free: np.ndarray, group: int) -> np.ndarray:
    """Map numbers in [0, 1] onto weights in [0, 2] whose mean over the roles is 1."""
    roles = roles_in(group)
    shares = free.reshape(len(roles) - 1, 2, -1)
    first = 2 * shares[0]
    if len(roles) == 2:
        chosen = [first, 2 - first]
    else:
        least, most = np.maximum(0, 1 - first), np.minimum(2, 3 - first)
        second = least + shares[1] * (most - least)
        chosen = [first, second, 3 - first - second]
    weights = np.zeros(WEIGHTS_SHAPE[1:])
    weights[roles, :, : shares.shape[2]] = chosen
    return weights


def _anneal(sums: _Sums, group: int, attempts: int, seed: int) -> np.ndarray:
    from scipy.optimize import dual_annealing  # slow to import, and most callers only annotate

    found = dual_annealing(
        lambda free: -_solve(sums, _constrain(free, group), group)[1],
        [(0, 1)] * free_weights(group),
        maxfun=attempts * free_weights(group),
        no_local_search=True,
        seed=seed,
    )
    weights = _constrain(found.x, group)
    # The cost is the same with the coefficients swapped. Lengthening is the one that stretches
    # the syllable's end, so that it means the same in every structure.
    of_prominence, of_lengthening = weights[roles_in(group)[-1], 0]
    swapped = group >= GROUPS // 2 and of_prominence > of_lengthening
    return weights[:, :, ::-1] if swapped else weights
