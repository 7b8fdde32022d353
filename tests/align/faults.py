"""Corpora with known faults, for tests and benchmarks."""

from collections.abc import Sequence
from random import Random

import numpy as np

# Where each joined recording lies, in seconds.
Placement = list[tuple[float, float]]


def spoil(texts: dict[str, str], share: float, seed: int) -> dict[str, tuple[str, str]]:
    """For some ids, a fault and the text with it: `share` swapped, as many with words changed."""
    random = Random(seed)
    count = round(share * len(texts))
    long_enough = [name for name, text in texts.items() if len(text.split()) >= 5]
    chosen = random.sample(long_enough, 2 * count)
    swapped, changed = chosen[:count], chosen[count:]
    faults = {name: ("swapped", texts[swapped[i - 1]]) for i, name in enumerate(swapped)}
    vocabulary = [word for text in texts.values() for word in text.split() if word.isalpha()]
    for number, name in enumerate(changed):
        words = texts[name].split()
        at = random.randrange(len(words) - 2)
        if number % 2:
            faults[name] = ("missing", " ".join(words[:at] + words[at + 3 :]))
        else:
            added = random.choices(vocabulary, k=3)
            faults[name] = ("added", " ".join(words[:at] + added + words[at:]))
    return faults


def join(signals: Sequence[np.ndarray], rate: int, seed: int) -> tuple[np.ndarray, Placement]:
    """One recording, with up to a second of noise at the background's level between them."""
    random = np.random.default_rng(seed)
    pieces, placement, now = [], [], 0
    for signal in signals:
        blocks = signal[: len(signal) // 320 * 320].reshape(-1, 320)
        level = np.diff(blocks).std(axis=1).min()
        gap = random.normal(0, level, int(rate * random.uniform(0, 1) ** 2))
        pieces += [signal, gap.astype(np.float32)]
        placement.append((now / rate, (now + len(signal)) / rate))
        now += len(signal) + len(gap)
    return np.concatenate(pieces), placement
