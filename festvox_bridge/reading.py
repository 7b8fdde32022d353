"""What all readers share: limits, decoding and strict numbers."""

import codecs
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from festvox_bridge.errors import FormatError, Source

MAX_FILE_BYTES = 256 * 2**20
MAX_LINE_CHARACTERS = 2**20
MAX_DEPTH = 500

_DECIMAL = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_COUNT = re.compile(r"[0-9]{1,10}")
_LINE_END = re.compile(r"\r\n?|\n")


@contextmanager
def reading(path: Source) -> Iterator[bytes]:
    """Yield a file's bytes, and name the file in any FormatError of the block."""
    try:
        with Path(path).open("rb") as stream:
            content = stream.read(MAX_FILE_BYTES + 1)
        if len(content) > MAX_FILE_BYTES:
            raise FormatError(f"the file is over the limit of {MAX_FILE_BYTES // 2**20} MB")
        yield content
    except FormatError as error:
        raise FormatError(error.cause, path, error.line) from None


def decode(content: bytes) -> str:
    """Festival's text is bytes. Those that are not UTF-8 survive as lone surrogates."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        try:
            return content.decode("utf-16")
        except UnicodeDecodeError:
            raise FormatError("the file starts as UTF-16 but is not") from None
    return content.decode("utf-8-sig", "surrogateescape")


def encode(text: str) -> bytes:
    """The bytes that `decode` read as `text`."""
    try:
        return text.encode("utf-8", "surrogateescape")
    except UnicodeEncodeError as error:
        raise FormatError(f"{text[error.start]!a} is not a character") from None


def numbered_lines(text: str, first: int = 1) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, without the spaces around them."""
    for number, line in enumerate(_LINE_END.split(text), first):
        if len(line) > MAX_LINE_CHARACTERS:
            cause = f"the line is over the limit of {MAX_LINE_CHARACTERS:,} characters"
            raise FormatError(cause, line=number)
        if line.strip():
            yield number, line.strip(" \t")


def is_decimal(text: str) -> bool:
    return _DECIMAL.fullmatch(text) is not None and math.isfinite(float(text))


def parse_decimal(text: str, what: str, line: int | None = None) -> float:
    if not is_decimal(text):
        raise FormatError(f"{what} must be a number such as 0.25, not {excerpt(text)}", line=line)
    return float(text)


def parse_count(text: str, what: str, line: int | None = None) -> int:
    if not _COUNT.fullmatch(text):
        raise FormatError(f"{what} must be a whole number, not {excerpt(text)}", line=line)
    return int(text)


def excerpt(text: str) -> str:
    """Enough of `text` to find it, safe to print."""
    return repr(text if len(text) <= 40 else text[:40] + "...")
