"""The voice as one file, with nothing lost."""

from voicebuild.export.request import Exported, Request
from voicebuild.voice.api import Voice
from voicebuild.voice.notices import HOLDS_FRAMES


def export(request: Request) -> Exported:
    voice = Voice.load(request.voice)
    voice.save(request.destination)
    return Exported(request.destination, [HOLDS_FRAMES] if voice._model.blend else [])
