"""Reading a text file that a person typed or a program saved, whatever its encoding."""

import logging
import re
import unicodedata
from dataclasses import dataclass
from itertools import filterfalse, islice
from pathlib import Path

from voicebuild.errors import VoicebuildError
from voicebuild.formats.display import printable

log = logging.getLogger(__name__)

MAX_FILE_BYTES = 256 * 2**20
MAX_LINE_CHARACTERS = 2_000_000

# What may be guessed. Each rare code page that is added takes some short files from a usual one.
_ENCODINGS = (
    *("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"),
    *(f"cp{page}" for page in (866, 874, 932, 949, *range(1250, 1259))),
    *(f"iso8859-{part}" for part in (2, 5, 7, 15)),
    *("koi8-r", "koi8-u", "gb18030", "big5hkscs", "euc_jis_2004"),
)
_PLAIN_ASCII = re.compile(rb"[ -~\t\r\n]+")
_DOCUMENTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF-", b"{\\rtf")
_SAVE_AS_UTF8 = "Save it as UTF-8."
# Unicode's stream-safe limit; normalising a longer run of marks takes quadratic time.
_MAX_COMBINING_RUN = 30


class EncodingError(VoicebuildError):
    """A file that is not in the encoding that was guessed or named."""


@dataclass(frozen=True)
class Decoded:
    text: str  # in NFC, with "\n" for every line end and no byte order mark
    encoding: str

    @property
    def in_code_page(self) -> bool:
        return not (self.encoding.startswith("utf") or self.text.isascii())

    @property
    def sample(self) -> str:
        """Part of a line in which a wrong encoding would show: one rich in letters beyond ASCII."""
        lines = self.text.strip().split("\n")
        telling = islice(filterfalse(str.isascii, lines), 1000)
        line = max(telling, key=lambda line: sum(c > "~" for c in set(line)), default=lines[0])
        first = next((place for place, c in enumerate(line) if c > "~"), 0)
        return printable(line[max(0, first - 40) :][:80])


def read_text(path: Path, encoding: str = "") -> str:
    """The text of `decode_file`, with a warning if its code page had to be guessed."""
    decoded = decode_file(path, encoding)
    if decoded.in_code_page and not encoding:
        message = "%s was read as %s: %s (if that is wrong, save it as UTF-8)"
        log.warning(message, path, decoded.encoding, decoded.sample)
    return decoded.text


def decode_file(path: Path, encoding: str = "", remedy: str = _SAVE_AS_UTF8) -> Decoded:
    """`encoding` is that of a file which is not Unicode, so one name serves a mixed folder."""
    content = _read_bytes(path)
    if content.startswith(_DOCUMENTS):
        raise VoicebuildError(
            "this is a document or an archive, not plain text",
            "Save it as UTF-8 text or CSV, or unpack it.",
            path,
        )
    if encoding:
        _check_encoding_name(encoding)
    guess = guess_encoding(content)
    used = guess if guess.startswith("utf") else encoding or guess or "utf-8"
    try:
        text = content.decode(used)
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise EncodingError(f"this line is not valid {used}", remedy, path, line) from error
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise VoicebuildError("this is not text: it has a NUL byte", _SAVE_AS_UTF8, path, line)
    text = re.sub(r"\r\r?\n|\r", "\n", text.replace("\ufeff", "")).removesuffix("\x1a")
    _check_lines(text, path)
    return Decoded(unicodedata.normalize("NFC", text), used)


def guess_encoding(content: bytes) -> str:
    """Empty for ASCII, and for what looks like no text: a list whose first id is BM1, say."""
    if _PLAIN_ASCII.fullmatch(content):  # importing chardet would slow every command
        return ""
    import chardet

    guess = chardet.detect(
        content, max_bytes=len(content) + 1, compat_names=False, include_encodings=_ENCODINGS
    )
    return (guess["encoding"] or "").removeprefix("ascii")


def _read_bytes(path: Path) -> bytes:
    blocks: list[bytes] = []
    try:
        with path.open("rb") as stream:
            too_large = path.stat().st_size > MAX_FILE_BYTES
            # A pipe has no size to ask for, so the blocks are counted too.
            while not too_large and (block := stream.read(2**20)):
                blocks.append(block)
                too_large = len(blocks) * 2**20 > MAX_FILE_BYTES
    except OSError as error:
        raise VoicebuildError(
            f"cannot read this file ({error.strerror})", "Check its path and permissions.", path
        ) from error
    if too_large:
        raise VoicebuildError(
            f"this file is over the limit of {MAX_FILE_BYTES >> 20} MB for text", "Split it.", path
        )
    return b"".join(blocks)


def _check_encoding_name(encoding: str) -> None:
    try:
        "a".encode(encoding)
    except (LookupError, ValueError) as error:
        raise VoicebuildError(
            f"there is no encoding called {encoding!r}",
            "Use a name such as utf-8, cp1250, cp1251, cp1252 or koi8-r.",
        ) from error


def _check_lines(text: str, path: Path) -> None:
    marks = "" if text.isascii() else "".join(filter(unicodedata.combining, set(text)))
    if marks and (run := re.search(f"[{marks}]{{{_MAX_COMBINING_RUN + 1}}}", text)):
        raise VoicebuildError(
            f"a letter carries over {_MAX_COMBINING_RUN} accents",
            "Retype it.",
            path,
            text.count("\n", 0, run.start()) + 1,
        )
    if len(text) <= MAX_LINE_CHARACTERS:
        return
    for number, line in enumerate(text.split("\n"), 1):
        if len(line) > MAX_LINE_CHARACTERS:
            raise VoicebuildError(
                f"this line is over the limit of {MAX_LINE_CHARACTERS:,} characters",
                "Break it into shorter lines.",
                path,
                number,
            )
