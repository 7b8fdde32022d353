"""Gathering what a build found, for its report."""

from voicebuild.corpus.checks.coverage import guessed_words, phone_counts
from voicebuild.directory.products import FIGURES_FILE, Products
from voicebuild.evaluate.scores import Scores
from voicebuild.formats.display import Table
from voicebuild.prosody.comparison import contest_tables
from voicebuild.report.corpus_tables import time_table
from voicebuild.report.facts import CorpusFacts, Misfit, marked_text
from voicebuild.report.samples import make_examples, misfits_with_audio
from voicebuild.report.voice_report import report_page
from voicebuild.utterance.storage import read_utterances
from voicebuild.utterance.structure import Utterance
from voicebuild.voice.model import VoiceModel

_MISFITS = 8
_NO_SCORE = (
    "there was nothing to score, as when the model or the speaker makes no such break or pause, "
    "or a model gives one value throughout."
)


def report_on(products: Products, preset: str, purposes: dict[str, str]) -> str:
    """The page. `purposes` say what each stage is for."""
    voice, store = VoiceModel.load(products.voice_file()), products.tracks()
    scores = Scores.read(products.file("evaluate", FIGURES_FILE))
    aligned = {utterance.id: utterance for utterance in products.utterances("prosody")}
    used = [recording for recording in products.recordings() if recording.id in aligned]
    training = [aligned[recording.id] for recording in used if not recording.held_out]
    corpus = CorpusFacts(
        used,
        products.problems("evaluate"),
        phone_counts(training, voice.front_end.phoneset),
        guessed_words(training),
        words=sum(len(utterance.words) for utterance in training),
        questions=sum(word.punc == "?" for utterance in training for word in utterance.words),
        pitch_drift_semitones=scores.speakers_pitch_drift(),
        rule_accuracy=str(products.letter_accuracy() or ""),
        cuts={r.id: r for r in products.recordings() if r.cut_from},
    )
    held_out = [aligned[sentence.id] for sentence in scores.sentences]
    seconds = {name: taken for name, taken in products.stage_seconds().items() if name != "report"}
    return report_page(
        voice,
        preset,
        scores,
        corpus,
        make_examples(voice, held_out, scores, store, products.annotator()),
        misfits_with_audio(_worst_aligned(products, aligned), store),
        [Table(*parts).explaining_gaps(_NO_SCORE) for parts in contest_tables(products.contests())],
        time_table(seconds, purposes),
    )


def _worst_aligned(products: Products, aligned: dict[str, Utterance]) -> list[Misfit]:
    rows = products.label_scores()
    judged = [name for name, row in rows.items() if row.labels == "aligner"]
    worst = sorted(judged, key=lambda name: -rows[name].mismatch)[:_MISFITS]
    if not aligned.keys() >= set(worst):
        untimed = read_utterances(products.file("text", "utterances.jsonl"), worst)
        aligned = {utterance.id: utterance for utterance in untimed}
    return [
        Misfit(
            name,
            marked_text(aligned[name], rows[name].suspect_words),
            rows[name].mismatch,
            rows[name].left_out,
        )
        for name in worst
    ]
