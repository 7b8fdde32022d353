"""The `[units]` section of voice.toml."""

from dataclasses import dataclass

from voicebuild.options import option

_WEIGHT = (0, 1000)


@dataclass(frozen=True)
class UnitsSettings:
    coefficients: int = option(
        4, "Cosine coefficients kept of each contour, its mean included.", within=(1, 8)
    )
    energy_weight: float = option(
        1.0, "Weight of sonorant and high-band energy in matching units.", within=_WEIGHT
    )
    f0_weight: float = option(1.0, "Weight of pitch.", within=_WEIGHT)
    low_formant_weight: float = option(1.0, "Weight of F1 and F2.", within=_WEIGHT)
    high_formant_weight: float = option(0.1, "Weight of F3 and F4.", within=_WEIGHT)
    length_weight: float = option(1.0, "Weight of a unit's length.", within=_WEIGHT)
    cepstrum_weight: float = option(1.0, "Weight of each of 12 cepstra.", within=_WEIGHT)
    fallback_cost: float = option(
        3.0,
        "How badly a recorded piece must fit before the vocoder speaks it; 0 is always.",
        within=(0, 1000),
    )
