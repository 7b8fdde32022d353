"""Festival's and Flite's file formats, read and written without either program.

`read_*` takes a path, `parse_*` takes content and `format_*` returns content. All of them
raise `FormatError` for what a format does not allow.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from festvox_bridge import errors, flite_cart, flitevox, sexpr, track, utt, wagon, xlabel

__all__ = ["errors", "flite_cart", "flitevox", "sexpr", "track", "utt", "wagon", "xlabel"]


def __getattr__(name: str) -> Any:
    """Load a format on first use, so that reading a label file does not import numpy."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f"{__name__}.{name}")
