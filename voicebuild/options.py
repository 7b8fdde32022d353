"""How a package declares a setting of `voice.toml`."""

from dataclasses import dataclass, field
from typing import Any, TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Option:
    """What a setting means and which values it takes."""

    meaning: str
    choices: tuple[Any, ...]
    within: tuple[float, float] | None
    presets: dict[str, Any]


def option(
    default: T,
    meaning: str,
    choices: tuple[T, ...] = (),
    within: tuple[float, float] | None = None,
    **presets: T,
) -> T:
    """A dataclass field; `fast=` and `best=` give those presets another default."""
    return field(default=default, metadata={"option": Option(meaning, choices, within, presets)})
