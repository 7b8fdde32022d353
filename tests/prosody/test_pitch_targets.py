"""Taking the measured pitch apart before the trees learn it."""

from dataclasses import replace

import numpy as np

from tests.prosody import speaker
from voicebuild.prosody.fit.intonation import PitchTargets


def raised(lift):
    """The speaker's recordings, with `lift(number, speech)` added to ln F0."""
    data, corpus = speaker.trainer().data, []
    for number, speech in enumerate(data.corpus):
        by = lift(number, speech)
        corpus.append(replace(speech, log_f0=speech.log_f0 + by, f0_hz=speech.f0_hz * np.exp(by)))
    return replace(data, corpus=corpus)


def test_a_day_of_higher_pitch_is_levelled():
    plain = PitchTargets.of(speaker.trainer().data).levelled
    drifting = PitchTargets.of(raised(lambda number, _: 0.2 * (number >= 60))).levelled
    assert (drifting - plain).std() < 0.03  # 0.1 if it were left in


def test_the_pull_of_a_phone_is_told_from_the_tune():
    def after_s(_, speech):
        segments = speech.utterance.segments
        follows = [False, *(phone.name == "s" for phone in segments[:-1])]
        return 0.1 * np.repeat(follows, [phone.frames for phone in segments])

    data = raised(after_s)
    added = data.state_pitch[0] - speaker.trainer().data.state_pitch[0]
    pulled = added.mean(axis=1) > 0.05
    found = (
        PitchTargets.of(data).microprosody - PitchTargets.of(speaker.trainer().data).microprosody
    )
    assert found[pulled].mean() - found[~pulled].mean() > 0.03


def test_a_state_takes_its_pitch_from_its_voiced_frames_and_else_from_the_contour():
    data = speaker.trainer().data
    speech = data.corpus[0]
    f0_hz = np.zeros_like(speech.f0_hz)
    f0_hz[speech.utterance.lead.frames] = 300
    flat = replace(speech, log_f0=np.full_like(speech.log_f0, np.log(100)), f0_hz=f0_hz)
    means, weights = (part.ravel() for part in replace(data, corpus=[flat]).state_pitch)
    assert np.allclose(np.exp(means), [300] + [100] * (len(means) - 1))
    assert weights[0] > weights[1:].max()
    assert weights.min() > 0
