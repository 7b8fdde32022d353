"""The held-out figures as tables."""

from voicebuild.evaluate.measures import MEASURES
from voicebuild.evaluate.scores import MIN_SENTENCES_FOR_INTERVALS, Comparison, Scores
from voicebuild.formats.display import Table, counted, interval, number

_MEANINGS = {
    "mcd_db": "How far the voice's spectrum is from the speaker's, given their timing. "
    "Coefficients c1 to c24; pauses do not count. Of the trees alone, with no recorded frames.",
    "festvox_mcd_db": "The same over c0 to c23 and every frame, pauses too.",
    "dtw_mcd_db": "The spectral error of speech made from the text alone, after time warping. "
    "It is what `vb say` makes, with any recorded frames blended in.",
    "dtw_mcd_c0_db": "The same with c0, which adds errors in loudness.",
    "spectral_contrast": "How much the spectrum varies, against the speaker's. Under 1 is muffled.",
    "f0_rmse_hz": "The usual gap in pitch, given the speaker's timing and breaks.",
    "f0_rmse_cents": "The same in hundredths of a semitone, which suits high and low voices alike.",
    "f0_r": "Whether the pitch rises and falls with the speaker's: 1 is always, 0 is by chance.",
    "f0_spread": "How far the pitch moves, against the speaker's. Under 1 is flatter.",
    "voicing_error_pct": "Frames of speech that one has voiced and the other voiceless.",
    "duration_rmse_ms": "The usual gap in a phone's length; pauses do not count.",
    "duration_r": "Whether the same phones are long and short: 1 is always, 0 is by chance.",
}
_BASELINE = "The baseline says each phone as its mean in training, whatever the context. "
_NO_FIGURE = "A figure is missing where no sentence has what it measures, or that never varies."
_NO_INTERVAL = f"An interval needs {MIN_SENTENCES_FOR_INTERVALS} sentences."
MEANINGS = Table(
    "What the measures mean", ("Measure", "Meaning"), [(m.name, _MEANINGS[m.key]) for m in MEASURES]
)


def figures_table(scores: Scores) -> Table:
    figures, intervals, baseline = scores.figures(), scores.intervals(), scores.baseline_figures()
    unscored = f"Left out, as the text did not fit the speech: {scores.unscored} more. "
    gaps = []
    if None in figures.values():
        gaps.append(_NO_FIGURE)
    if len(scores.sentences) < MIN_SENTENCES_FOR_INTERVALS:
        gaps.append(_NO_INTERVAL)
    if None in baseline.values():
        gaps.append("The baseline is scored only where it can stand in for the voice's models.")
    return Table(
        f"Figures on {counted(len(scores.sentences), 'held-out sentence')}",
        ("Measure", "Value", "95 % interval", "Better", "Baseline"),
        [
            (
                m.name,
                number(figures[m.key], m.decimals),
                interval(intervals[m.key], m.decimals),
                m.better,
                number(baseline[m.key], m.decimals),
            )
            for m in MEASURES
        ],
        (unscored if scores.unscored else "")
        + (_BASELINE if any(baseline.values()) else "`vb build` adds the baseline. ")
        + "The four MCDs count different things, so compare each only with itself.",
    ).explaining_gaps(" ".join(gaps))


def comparison_table(comparison: Comparison) -> Table:
    rows = []
    for found in comparison.differences:
        decimals = found.measure.decimals
        change = None if found.a is None or found.b is None else found.b - found.a
        is_fair = found.measure.key not in comparison.obstacles
        rows.append(
            (
                found.measure.name,
                number(found.a, decimals),
                number(found.b, decimals),
                number(change, decimals, signed=True),
                interval(found.interval, decimals, signed=True),
                (found.winner or "neither") if is_fair else "not judged",
            )
        )
    in_a, in_b = comparison.sentences
    caption = f"On {counted(in_a, 'sentence')} that both hold out"
    if not comparison.shared:
        caption = f"On different sentences: {in_a} for A and {in_b} for B"
    columns = ("Measure", "A", "B", "B - A", "95 % interval", "Better")
    if len(comparison.obstacles) == len(rows):
        note = "These figures do not rank the voices. `vb listen ab` lets listeners do so."
        table = Table(caption, columns[:3], [row[:3] for row in rows], note)
        return table.explaining_gaps(_NO_FIGURE)
    return Table(
        caption,
        columns,
        rows,
        "A voice is called better only where the interval rules out a tie. Among a dozen "
        "measures, one may do so by chance. Muffled speech has a lower MCD, and flat speech a "
        "lower pitch error: read those beside the spectral contrast and the pitch spread.",
    ).explaining_gaps(_NO_FIGURE)
