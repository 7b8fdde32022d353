"""Spectra under windows whose length follows the pitch.

Frames go in groups, one to each lane of a vector. A group's spectra stay in the processor's cache
until they are used, and their transform is several times as quick as scipy's.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from voicebuild.dsp.clock import FRAMES_PER_SECOND
from voicebuild.simd import SINGLES, aligned_zeros, clip, inner, item, load, put, splat, store

PAIR = 2 * SINGLES  # a vector of real parts, and one of imaginary parts


def frame_centres(n_frames: int, sample_rate: int) -> np.ndarray:
    """Shape (n_frames,), in samples, with fractions."""
    return np.arange(n_frames) * (sample_rate / FRAMES_PER_SECOND)


def in_groups(values: np.ndarray) -> np.ndarray:
    """Shape (groups, lanes); the last value fills the last group."""
    n_groups = -(-len(values) // SINGLES)
    return values.take(np.arange(n_groups * SINGLES), mode="clip").reshape(n_groups, SINGLES)


class Room(NamedTuple):
    """What `hann_spectrum` needs for one size of transform."""

    order: np.ndarray  # of size / 2 points, bit-reversed
    roots: np.ndarray  # of unity, as many, in real and imaginary parts
    excerpts: np.ndarray
    windows: np.ndarray
    spectra: np.ndarray  # for two results: (2, size // 2 + 1, real and imaginary, lanes)

    @classmethod
    def of(cls, size: int) -> "Room":
        """`size` is a power of two."""
        excerpts, windows = aligned_zeros(2, size, SINGLES, dtype=np.float32)
        spectra = aligned_zeros(2, size // 2 + 1, 2, SINGLES, dtype=np.float32)
        return cls(*_tables(size), excerpts, windows, spectra)


@cache
def _tables(size: int) -> tuple[np.ndarray, np.ndarray]:
    order = np.zeros(1, np.int64)
    while len(order) < size // 2:
        order = np.concatenate([2 * order, 2 * order + 1])
    roots = np.exp(-2j * np.pi * np.arange(size // 2) / size).astype(np.complex64)
    return order, roots.view(np.float32)


@inner
def into_lane(samples: np.ndarray, start: int, count: int, vectors: np.ndarray, at: int) -> None:
    """Copy samples to one lane of successive vectors, from the place `at`."""
    stop = at + count * SINGLES
    while at < stop:
        put(vectors, at, item(samples, start))
        at, start = at + SINGLES, start + 1


@inner
def _cut(
    samples: np.ndarray, centres: np.ndarray, widths: np.ndarray, room: Room, points: np.ndarray
) -> None:
    """Fill `points`, bit-reversed: even samples as real parts, and odd ones as imaginary."""
    order, excerpts, windows = room.order, room.excerpts, room.windows
    size, longest = len(excerpts), 0
    for lane in range(SINGLES):
        width = item(widths, lane)
        edge = item(centres, lane) - width / 2
        start = int(np.ceil(edge))
        first, stop = max(0, -start), min(int(edge + width) + 1 - start, size, len(samples) - start)
        if first < stop:
            into_lane(samples, start + first, stop - first, excerpts, first * SINGLES + lane)
        longest = max(longest, stop)
        put(windows, lane, first - 1)  # its first rows carry these numbers into the lanes
        put(windows, SINGLES + lane, stop)
        put(windows, 2 * SINGLES + lane, np.pi / width)
        put(windows, 3 * SINGLES + lane, (start - item(centres, lane)) * np.pi / width)
        put(windows, 4 * SINGLES + lane, np.sqrt(8 / (3 * width)))
    before, after, step = load(windows, 0), load(windows, SINGLES), load(windows, 2 * SINGLES)
    offset, scale = load(windows, 3 * SINGLES), load(windows, 4 * SINGLES)
    total = weight = zero = splat(np.float32(0))
    for n in range(longest):
        angle = offset + step * n
        x = clip(angle * angle, 0, 3)  # past the window's end, the cosine's series would overflow
        cosine = 1 - x * (
            1 / 2 - x * (1 / 24 - x * (1 / 720 - x * (1 / 40320 - x * (1 / 3628800))))
        )
        window = cosine * cosine * clip((n - before) * (after - n), 0, 1)
        store(windows, n * SINGLES, window)
        total, weight = total + window * load(excerpts, n * SINGLES), weight + window
    mean = total / (weight + 1e-9)
    for n in range(size):
        value = (load(excerpts, n * SINGLES) - mean) * load(windows, n * SINGLES) * scale
        store(
            points, item(order, n >> 1) * PAIR + (n & 1) * SINGLES, value if n < longest else zero
        )


@inner
def _butterflies(points: np.ndarray, n_points: int, roots: np.ndarray) -> None:
    """The transform of Cooley and Tukey (1965), in place, from bit-reversed order."""
    half, stride = 1, 2 * n_points
    while half < n_points:
        for k in range(half):
            cosine, sine = item(roots, k * stride), item(roots, k * stride + 1)
            a, end = k * PAIR, n_points * PAIR
            while a < end:
                b = a + half * PAIR
                re, im = load(points, b), load(points, b + SINGLES)
                turned_re, turned_im = re * cosine - im * sine, re * sine + im * cosine
                re, im = load(points, a), load(points, a + SINGLES)
                store(points, a, re + turned_re)
                store(points, a + SINGLES, im + turned_im)
                store(points, b, re - turned_re)
                store(points, b + SINGLES, im - turned_im)
                a = b + half * PAIR
        half, stride = 2 * half, stride >> 1


@inner
def _untangle(points: np.ndarray, n_points: int, roots: np.ndarray) -> None:
    """From the transform of a real signal's pairs of samples to that of the signal."""
    for k in range(n_points // 2 + 1):
        a, b = k * PAIR, (n_points - k) * PAIR
        re, im = load(points, a), load(points, a + SINGLES)
        other_re, other_im = load(points, b if k else 0), load(points, (b if k else 0) + SINGLES)
        even_re, even_im = (re + other_re) * 0.5, (im - other_im) * 0.5
        odd_re, odd_im = (im + other_im) * 0.5, (other_re - re) * 0.5
        cosine, sine = item(roots, 2 * k), item(roots, 2 * k + 1)
        turned_re, turned_im = odd_re * cosine - odd_im * sine, odd_re * sine + odd_im * cosine
        store(points, a, even_re + turned_re)
        store(points, a + SINGLES, even_im + turned_im)
        store(points, b, even_re - turned_re)
        store(points, b + SINGLES, turned_im - even_im)


@inner
def hann_spectrum(
    samples: np.ndarray, centres: np.ndarray, widths: np.ndarray, room: Room, spectrum: np.ndarray
) -> None:
    """Put a group's spectra under Hann windows in one of `room.spectra`; power is a density.

    `centres` and `widths` are in samples and may be fractional; no width exceeds the room's size.
    Each frame starts at sample `ceil(centre - width / 2)` and has its mean removed.
    """
    _cut(samples, centres, widths, room, spectrum)
    _butterflies(spectrum, len(room.order), room.roots)
    _untangle(spectrum, len(room.order), room.roots)
