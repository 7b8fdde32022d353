"""The one error that the readers and writers raise."""

from os import PathLike

Source = str | PathLike[str]


class FormatError(ValueError):
    """Content that a format does not allow: its file, its line and the cause."""

    def __init__(self, cause: str, path: Source | None = None, line: int | None = None) -> None:
        super().__init__(cause, path, line)
        self.cause, self.path, self.line = cause, path, line

    def __str__(self) -> str:
        if self.path is None:
            return self.cause if self.line is None else f"line {self.line}: {self.cause}"
        place = self.path if self.line is None else f"{self.path}:{self.line}"
        return f"{place}: {self.cause}"
