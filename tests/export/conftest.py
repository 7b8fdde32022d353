import pytest

from tests.conftest import SENTENCES
from voicebuild.export.distillation import DistillationSet
from voicebuild.export.festival.export import FestivalExport
from voicebuild.voice.model import VoiceModel


@pytest.fixture(scope="session")
def model(built_voice):
    return VoiceModel.load(built_voice).trees_alone


@pytest.fixture(scope="session")
def examples(model):
    return DistillationSet.given_by(model, SENTENCES)


@pytest.fixture(scope="session")
def festival_export(model, examples):
    return FestivalExport.make(model, examples)


@pytest.fixture(scope="session")
def select(festival_export, tmp_path_factory):
    """Scheme that selects the exported voice, which lies in a folder with an awkward name."""
    root = tmp_path_factory.mktemp("export") / "my (hlasů) voices"
    festival_export.write(root)
    return f"""(begin (voice-location 'tiny "{root}/english/tiny/" "") (voice_tiny))"""
