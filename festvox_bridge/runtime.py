"""The Scheme files that exported voices run on."""

from importlib.resources import files


def scheme_files(prefix: str = "vb_") -> dict[str, bytes]:
    """The runtime's files whose names start with `prefix`, by name."""
    entries = files("festvox_bridge").joinpath("scheme").iterdir()
    chosen = (e for e in entries if e.name.startswith(prefix) and e.name.endswith(".scm"))
    return {entry.name: entry.read_bytes() for entry in sorted(chosen, key=lambda e: e.name)}
