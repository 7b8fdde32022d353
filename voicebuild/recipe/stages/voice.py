"""Put the front end and the trained models together in the voice file."""

from voicebuild.corpus.manifest import Role
from voicebuild.errors import VoicebuildError
from voicebuild.formats.files import replacing
from voicebuild.recipe.stage import StageRun
from voicebuild.text.learn.speaker_variants import with_speakers_variants
from voicebuild.voice.model import VoiceModel


def run(run: StageRun) -> None:
    products, settings = run.products, run.settings
    heard = products.utterances("prosody", Role.TRAIN, Role.VALIDATION)
    front_end = with_speakers_variants(products.front_end(), heard)
    pitch = products.contests()["intonation"]
    measured = pitch.scores[pitch.chosen]["spread"]
    prosody = products.prosody().with_pitch_spread(settings.prosody.pitch_spread, measured)
    acoustic = products.acoustic()
    voice = VoiceModel(settings.name, front_end, prosody, acoustic, products.blend(acoustic))
    with replacing(run.directory.voice_file) as scratch:
        voice.save(scratch)
        try:
            VoiceModel.load(scratch)
        except VoicebuildError as error:
            raise VoicebuildError(
                f"the new voice would not load, so voice.vb is left as it was: {error.cause}",
                "Undo your last change to the settings, and please report this.",
            ) from error
