"""The held-out figures as tables."""

from voicebuild.evaluate.measures import MEASURES
from voicebuild.evaluate.scores import Comparison, Scores
from voicebuild.report.tables import Table, counted, interval, number


def figures_table(scores: Scores) -> Table:
    figures, intervals = scores.figures(), scores.intervals()
    return Table(
        f"Figures on {counted(len(scores.sentences), 'held-out sentence')}",
        ("Measure", "Value", "95 % interval", "Better"),
        [
            (
                m.name,
                number(figures[m.key], m.decimals),
                interval(intervals[m.key], m.decimals),
                m.better,
            )
            for m in MEASURES
        ],
        "The four MCDs count different coefficients and frames, so compare each only with itself.",
    )


def comparison_table(comparison: Comparison) -> Table:
    rows = []
    for found in comparison.differences:
        decimals = found.measure.decimals
        change = None if found.a is None or found.b is None else found.b - found.a
        rows.append(
            (
                found.measure.name,
                number(found.a, decimals),
                number(found.b, decimals),
                number(change, decimals, signed=True),
                interval(found.interval, decimals, signed=True),
                found.winner or "neither",
            )
        )
    in_a, in_b = comparison.sentences
    caption = f"On {counted(in_a, 'sentence')} that both hold out"
    if not comparison.shared:
        caption = f"On different sentences: {in_a} for A and {in_b} for B"
    return Table(
        caption,
        ("Measure", "A", "B", "B - A", "95 % interval", "Better"),
        rows,
        "A voice is called better only where the interval rules out a tie. Among a dozen "
        "measures, one may do so by chance.",
    )
