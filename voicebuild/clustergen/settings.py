"""The [train] section of `voice.toml`."""

from dataclasses import dataclass

from voicebuild.options import option


@dataclass(frozen=True)
class TrainSettings:
    trees: int = option(
        8, "Trees in each state's spectrum forest.", within=(1, 200), fast=3, best=24
    )
    min_leaf_frames: int = option(
        20, "The fewest frames that a spectrum leaf is learned from.", within=(2, 10_000)
    )
    contrast: float = option(
        1.0,
        "How much of the speaker's spectral variance to restore: 0 is muffled, 1 is all of it.",
        within=(0, 2),
    )
    detail: float = option(
        1.0,
        "How much of the speaker's quick movement within sounds to restore: 0 is smooth, 1 is all.",
        within=(0, 1.5),
    )
    blend: float = option(
        0.4,
        "The share of the speaker's recorded frames in `vb say`; 0 keeps them out of voice.vb.",
        within=(0, 1),
    )
