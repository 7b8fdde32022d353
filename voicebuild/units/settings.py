"""The `[units]` section of voice.toml."""

from dataclasses import dataclass

from voicebuild.options import option


@dataclass(frozen=True)
class UnitsSettings:
    coefficients: int = option(
        4, "Cosine coefficients kept of each contour, its mean included.", within=(1, 8)
    )
