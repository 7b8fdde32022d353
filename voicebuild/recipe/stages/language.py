"""The language stage: the lexicon and rules that this voice reads text with."""

import logging

from voicebuild.corpus.manifest import Problem
from voicebuild.corpus.roles import LONG_RECORDING_S
from voicebuild.directory.front_ends import prepare_for_voice, training_texts
from voicebuild.directory.products import LetterAccuracy
from voicebuild.formats.archive import write_archive
from voicebuild.formats.editable import write_generated
from voicebuild.formats.files import write_json
from voicebuild.recipe.stage import StageRun
from voicebuild.text.compile.letter_notes import letter_notes
from voicebuild.text.compile.letter_table import format_table
from voicebuild.utterance.storage import write_utterances

log = logging.getLogger(__name__)


def run(run: StageRun) -> None:
    texts = training_texts(run.products)
    prepared = prepare_for_voice(run.directory, run.settings, texts, run.cache)
    front_end, accuracy = prepared.front_end, prepared.accuracy
    if accuracy:
        log.info("%s", LetterAccuracy(**accuracy))
    if prepared.letters:
        write_generated(run.directory.etc / "letters.txt", format_table(prepared.letters))
    for kind, note in letter_notes(prepared.letters):
        run.problem(Problem("", kind, note, "If that is wrong, correct etc/letters.txt."))
    write_archive(run.out / "front_end.vb", front_end.to_state())
    notation = {"ipa": prepared.notation.ipa, "tones": prepared.notation.tones}  # for label files
    write_json(run.out / "phoneset.json", front_end.phoneset.to_state() | notation)
    write_json(run.out / "accuracy.json", accuracy)
    # Read here, so that a lexicon word which none of them has does not cut the recordings again.
    recordings, sentences = run.products.recordings("import"), []
    if any(recording.seconds > LONG_RECORDING_S for recording in recordings):
        from voicebuild.align.splitting import sentences_to_follow  # which imports numba

        sentences = sentences_to_follow(front_end, recordings)
    write_utterances(run.out / "utterances.jsonl", sentences)
