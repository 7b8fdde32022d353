"""The one frame clock: frame n is centred on n x 5 ms, for labels and features alike."""

FRAMES_PER_SECOND = 200
SHIFT_S = 1 / FRAMES_PER_SECOND


def to_frames(seconds: float) -> int:
    return round(seconds * FRAMES_PER_SECOND)


def to_seconds(frames: int) -> float:
    return frames / FRAMES_PER_SECOND


def frame_count(n_samples: int, sample_rate: int) -> int:
    """Frames in a signal: every centre from 0 up to its end."""
    return n_samples * FRAMES_PER_SECOND // sample_rate + 1
