"""The `[label]` section of `voice.toml`."""

from dataclasses import dataclass

from voicebuild.options import option

# Raise it when the same recordings and text would give other features, models or alignments.
VERSION = 9


@dataclass(frozen=True)
class LabelSettings:
    training_minutes: float = option(
        20.0,
        "The aligner learns from at most this much of the speech, then labels all of it.",
        within=(1.0, 600.0),
        fast=8.0,
        best=60.0,
    )
    moves: int = option(
        0,
        "Rounds of moving the labels to where the voice's own trees fit best.",
        within=(0, 10),
        best=2,
    )
    wrong_transcripts: str = option(
        "leave-out",
        "What to do with a recording whose text does not seem to be what was said.",
        choices=("leave-out", "keep"),
    )
