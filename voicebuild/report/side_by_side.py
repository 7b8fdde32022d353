"""The page that sets two voices side by side."""

from collections.abc import Sequence

from voicebuild.corpus.store import TrackStore
from voicebuild.evaluate.scores import Comparison, Scores
from voicebuild.report.figures import comparison_table
from voicebuild.report.pages import audio_uri, language_tag, render
from voicebuild.voice.api import Voice

_SENTENCES = 5


def comparison_page(
    names: Sequence[str],
    scores: Sequence[Scores],
    comparison: Comparison,
    caveats: Sequence[str],
    store: TrackStore,
) -> str:
    """`names` are the paths of the two voices; `store` has the recordings."""
    voices = [Voice.load(name) for name in names]
    texts = {sentence.id: sentence.text for sentence in scores[0].sentences}
    errors_a, errors_b = (side.by_sentence("dtw_mcd_db") for side in scores)
    ranked = sorted(comparison.shared, key=lambda name: errors_a[name] - errors_b[name])
    places = (round(n * (len(ranked) - 1) / (_SENTENCES - 1)) for n in range(_SENTENCES))
    sentences = []
    for name in dict.fromkeys(ranked[place] for place in places if ranked):
        audio = {"Recorded": audio_uri(store.audio(name), store.sample_rate)}
        for side, voice in zip("AB", voices, strict=True):
            audio[side] = audio_uri(voice.say(texts[name]).samples, voice.sample_rate)
        errors = errors_a[name], errors_b[name]
        sentences.append({"id": name, "text": texts[name], "errors": errors, "audio": audio})
    return render(
        "comparison.html",
        names=names,
        caveats=caveats,
        table=comparison_table(comparison),
        sentences=sentences,
        text_language=language_tag(voices[0].language),
    )
