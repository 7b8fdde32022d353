import numpy as np
import pytest

from voicebuild.align.fades import with_fades

SPEECH, FLOOR = np.zeros(60), np.full(60, -70.0)


def falling(db_per_s, first_db=-10.0, last_db=-70.0):
    return np.arange(first_db, last_db, -db_per_s / 200)


def moved(*segments_db):
    """Each segment's gain in frames. They are pauses and phones in turn, a pause at each end."""
    sizes = np.array([len(levels) for levels in segments_db])
    lengths = np.column_stack([sizes // 3, sizes - 2 * (sizes // 3), sizes // 3])
    cepstra = np.concatenate(segments_db)[:, None] * np.log(10) / 10
    found = with_fades(lengths, np.arange(0, len(sizes), 2), cepstra)
    assert found.min() >= 1
    return (found.sum(axis=1) - sizes).tolist()


def test_a_phrase_gets_its_slope_down_to_35_db_under_the_speech():
    rise, fall = falling(1000)[::-1], falling(250)
    assert moved(np.append(FLOOR, rise), SPEECH, np.append(fall, FLOOR)) == [0, 19, -19]


@pytest.mark.parametrize("db_per_s", [20, 60, 100])
def test_an_echo_stays_in_the_pause(db_per_s):
    assert moved(FLOOR, SPEECH, falling(db_per_s)) == [0, 0, 0]


def test_a_breath_stays_in_the_pause():
    fall = falling(400, last_db=-26)
    _, gained, _ = moved(FLOOR, SPEECH, np.concatenate([fall, np.full(20, -26), FLOOR]))
    assert len(fall) - 3 <= gained <= len(fall)


def test_a_fade_ends_above_the_noise():
    noisy = np.maximum(falling(200), -25)
    assert moved(FLOOR, SPEECH, noisy) == [0, 8, -8]


def test_a_short_pause_between_words_is_left_50_ms():
    dip = np.append(falling(500, last_db=-45), [-20.0])
    assert len(dip) + moved(FLOOR, SPEECH, dip, SPEECH, FLOOR)[2] == 10
