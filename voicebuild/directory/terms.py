"""The speaker's consent and the voice's licence, as text files at the top of its directory."""

from pathlib import Path

from voicebuild.formats.audio import AUDIO_SUFFIXES
from voicebuild.formats.files import write_bytes

CONSENT_FILE, LICENCE_FILE = "CONSENT.txt", "LICENSE.txt"
_LICENCE_NAMES = ("license", "licence", "copying")
_TEXT_SUFFIXES = ("", ".txt", ".md")


def consent_files(root: Path) -> list[Path]:
    return _named(root, ("consent",))


def licence_files(root: Path) -> list[Path]:
    return _named(root, _LICENCE_NAMES)


def terms_files(root: Path) -> list[Path]:
    return [*consent_files(root), *licence_files(root)]


def take_terms(corpus: Path, root: Path) -> list[str]:
    """Copy a corpus folder's terms to a voice that has none by their names; say what was done."""
    found = terms_files(corpus)
    recorded = {file.stem for file in found if file.suffix.lower() in AUDIO_SUFFIXES}
    notes = []
    for file in found:
        if file.suffix.lower() not in _TEXT_SUFFIXES or file.stem in recorded:
            continue
        if not (own := root / file.name).exists():
            write_bytes(own, file.read_bytes())
            notes.append(f"The corpus's {file.name} is copied, and will go with every export.")
        elif own.is_file() and file.read_bytes().strip() not in own.read_bytes():
            notes.append(f"The voice's {file.name} lacks the terms in {file}. Add them to it.")
    return notes


def _named(root: Path, stems: tuple[str, ...]) -> list[Path]:
    return [
        file for file in sorted(root.glob("*")) if file.stem.lower() in stems and file.is_file()
    ]
