"""Finding the trained voice behind a path."""

from pathlib import Path

from voicebuild.errors import VoicebuildError

SETTINGS_FILE = "voice.toml"
VOICE_FILE = "voice.vb"
UNITS_FILE = "build/units/inventory.vb"


def find_voice_file(path: Path) -> Path:
    """`path` itself if it is a file, or the voice that was built in it."""
    if path.is_file():
        return path
    if (path / VOICE_FILE).is_file():
        return path / VOICE_FILE
    if (path / SETTINGS_FILE).is_file():
        raise VoicebuildError("this voice is not built yet", "Run `vb build` on it first.", path)
    raise VoicebuildError(
        "there is no voice here", "Give a voice directory or an exported voice file.", path
    )
