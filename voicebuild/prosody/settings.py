"""The [prosody] section of `voice.toml`."""

from dataclasses import dataclass

from voicebuild.options import option

VERSION = 7  # raise it when the same recordings give other models

BREAK_LABELS = ("adp1", "adp0", "punctuation", "none")
BREAK_MODELS = ("punctuation", "tree", "boosted")
DURATION_MODELS = (
    "zscore",
    "batusek-baseline",
    "batusek-revised",
    "batusek",
    "batusek-relative",
    "bagshaw",
    "boosted",
)
INTONATION_MODELS = ("tree", "fujisaki", "boosted")
ALIASES = {"stacked": "boosted"}  # names that `duration` and `intonation` also take


@dataclass(frozen=True)
class ProsodySettings:
    break_labels: str = option(
        "adp0",
        "How phrase breaks are found in the recordings: adp0 takes the speaker's pauses, and adp1 "
        "adds breaks without a pause, by timing, pitch and energy.",
        BREAK_LABELS,
    )
    breaks: str = option(
        "auto", "The model that places breaks in new text.", ("auto", *BREAK_MODELS)
    )
    duration: str = option(
        "auto",
        "The model of phone lengths; bagshaw may also set loudness, and stacked means boosted.",
        ("auto", *DURATION_MODELS, *ALIASES),
    )
    intonation: str = option(
        "auto", "The model of pitch; stacked means boosted.", ("auto", *INTONATION_MODELS, *ALIASES)
    )
    effort: str = option(
        "medium",
        "The size of the boosted ensembles; with high, auto also tries every other model.",
        ("low", "medium", "high"),
        fast="low",
        best="high",
    )
    pitch_spread: float = option(
        0.82,
        "Pitch movement is widened until it is at least this share of the speaker's.",
        within=(0.0, 1.5),
    )
