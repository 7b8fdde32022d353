import numpy as np
from click.testing import CliRunner

from tests.dsp.signals import praat_pitch
from voicebuild.cli.main import vb


def run(*arguments):
    """`vb` in this process; a VoicebuildError is raised, not printed."""
    result = CliRunner().invoke(vb, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result


def median_pitch(samples):
    f0_hz = praat_pitch(samples)
    return np.median(f0_hz[f0_hz > 0])
