import pytest

from tests.conftest import SENTENCES
from voicebuild.export.piper.export import PiperExport
from voicebuild.voice.model import VoiceModel


@pytest.fixture(scope="session")
def piper_export(built_voice):
    return PiperExport.make(VoiceModel.load(built_voice), SENTENCES)
