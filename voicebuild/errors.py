"""The one error that users see."""

from pathlib import Path


class VoicebuildError(Exception):
    """A fault that the user can mend: where it is, its cause and its remedy."""

    def __init__(
        self, cause: str, remedy: str = "", path: str | Path | None = None, line: int | None = None
    ) -> None:
        super().__init__(cause, remedy, path, line)
        self.cause, self.remedy, self.path, self.line = cause, remedy, path, line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.path, self.line) if part is not None)
        message = f"{place}: {self.cause}" if place else self.cause
        return f"{message.rstrip('.')}. {self.remedy}" if self.remedy else message
