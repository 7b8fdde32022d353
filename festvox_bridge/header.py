"""The header that opens every EST file."""

import re

from festvox_bridge.errors import FormatError
from festvox_bridge.reading import decode, numbered_lines

_END = re.compile(rb"^EST_Header_End[ \t]*\r?\n", re.MULTILINE)
_MAX_HEADER_BYTES = 2**20


def split_header(content: bytes, kind: str) -> tuple[dict[str, str], bytes, int]:
    """The header's entries, the body, and the number of the body's first line."""
    end = _END.search(content, 0, _MAX_HEADER_BYTES)
    text = decode(content[: end.start()]) if end else ""
    entries = {}
    for _, line in numbered_lines(text):
        key, *value = line.split(None, 1)
        entries[key] = "".join(value)
    if end is None or entries.get("EST_File", "").lower() != kind.lower():
        raise FormatError(f"expected a header from 'EST_File {kind}' to 'EST_Header_End'", line=1)
    return entries, content[end.end() :], text.count("\n") + 2
