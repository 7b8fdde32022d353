"""Whether anything that a stage read or wrote has changed since it ran."""

from collections.abc import Iterable, Mapping
from typing import Any

from voicebuild.directory.paths import VoiceDirectory
from voicebuild.directory.records import VOICE_STAGES, Digests, read_record
from voicebuild.directory.settings_file import read_settings
from voicebuild.formats.files import read_json, value_digest
from voicebuild.languages.catalogue import pack_files

NOT_RUN = "not run yet"
PACK = "the language pack"  # which may lie outside the voice directory
SETTING = "the setting "


def last_overrides(directory: VoiceDirectory) -> dict[str, Any]:
    """The settings, by dotted key, with which the last build overrode voice.toml."""
    try:
        return dict(read_json(directory.overrides))
    except (OSError, TypeError, ValueError):
        return {}


class Freshness:
    """With no `overrides`, those of the last build hold: they made the voice that is there."""

    def __init__(
        self, directory: VoiceDirectory, overrides: Mapping[str, Any] | None = None
    ) -> None:
        self.directory = directory
        self.overrides = last_overrides(directory) if overrides is None else dict(overrides)
        self.settings = read_settings(directory.settings_file, self.overrides)
        self.files = Digests(directory.build / "digests.json")

    def digest(self, name: str) -> str:
        """Of the pack, a setting, a folder (ending in /) or a pattern in the voice directory."""
        if name == PACK:
            files = pack_files(self.settings.language, self.directory.language_pack)
            return value_digest({path.name: self.files.of_file(path) for path in files})
        if name.startswith(SETTING):
            key = name.removeprefix(SETTING)
            return value_digest(self.settings.values((key,)).get(key))
        if name.endswith("/"):
            return self.files.of_files(self.directory.root / name, "**/*")
        return self.files.of_files(self.directory.root, name)

    def digests(self, names: Iterable[str]) -> dict[str, str]:
        return {name: self.digest(name) for name in names}

    def change(self, stage: str) -> str:
        """The first thing that differs from the stage's record, in words, or ""."""
        record = read_record(self.directory.stage_folder(stage))
        if record is None:
            return NOT_RUN
        for name, digest in (record.causes | record.outputs).items():
            if self.digest(name) != digest:
                fate = "is damaged" if name == f"build/{stage}/" else "changed"
                return f"{name.partition('*')[0]} {fate}"
        return ""

    def reading_is_stale(self) -> bool:
        """Whether the voice lacks an edit to its words. Quick, since it looks at no recording."""
        return any(self.change(stage) not in ("", NOT_RUN) for stage in ("language", "voice"))

    def voice_is_current(self) -> bool:
        return not any(map(self.change, VOICE_STAGES))
