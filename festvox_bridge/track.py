"""EST tracks: frames of numbers with their times, as text or binary."""

from dataclasses import dataclass

import numpy as np

from festvox_bridge.errors import FormatError, Source
from festvox_bridge.header import split_header
from festvox_bridge.reading import (
    decode,
    encode,
    excerpt,
    numbered_lines,
    parse_count,
    parse_decimal,
    reading,
)

_MAX_CHANNELS = 2**16
_BYTE_ORDERS = {"01": "<f4", "10": ">f4"}
_NOT_FINITE = ("nan", "-nan", "inf", "-inf")


@dataclass(frozen=True, eq=False)
class Track:
    """Frames with times.

    Attributes
    ----------
    times_s : shape (n_frames,)
    values : shape (n_frames, n_channels)
    present : shape (n_frames,), optional
        False at a break, such as an unvoiced frame of a pitch track.
    names
        One for each channel, or none.
    """

    times_s: np.ndarray
    values: np.ndarray
    present: np.ndarray | None = None
    names: tuple[str, ...] = ()

    @classmethod
    def evenly_spaced(cls, values: np.ndarray, shift_s: float) -> "Track":
        return cls(np.arange(len(values)) * shift_s, values)


def format_track(track: Track, binary: bool = True) -> bytes:
    values = np.asarray(track.values)
    present = np.ones(len(values)) if track.present is None else track.present
    if values.ndim != 2 or not len(values) == len(track.times_s) == len(present):
        raise FormatError("a track needs one time and one row of values for each frame")
    if len(track.names) not in (0, values.shape[1]):
        raise FormatError("a track needs one name for each channel, or none")
    for name in track.names:
        if name.split() != [name]:
            raise FormatError(f"{excerpt(name)} cannot be a channel's name")
    rows = np.column_stack([track.times_s, present, values]).astype("<f4")
    steps = np.diff(track.times_s)
    header = [
        "EST_File Track",
        "DataType binary\nByteOrder 01" if binary else "DataType ascii",
        f"NumFrames {len(values)}",
        f"NumChannels {values.shape[1]}",
        f"EqualSpace {int(np.allclose(steps, steps[:1], atol=1e-5))}",
        "BreaksPresent true",
        *(f"Channel_{index} {name}" for index, name in enumerate(track.names)),
        "EST_Header_End\n",
    ]
    if binary:
        return encode("\n".join(header)) + rows.tobytes()
    lines = (" ".join(f"{value:.9g}" for value in row) + "\n" for row in rows.tolist())
    return encode("\n".join(header) + "".join(lines))


def read_track(path: Source) -> Track:
    with reading(path) as content:
        return parse_track(content)


def parse_track(content: bytes) -> Track:
    header, body, first_line = split_header(content, "Track")
    frames = parse_count(header.get("NumFrames", ""), "NumFrames")
    channels = parse_count(header.get("NumChannels", ""), "NumChannels")
    if channels > _MAX_CHANNELS:
        raise FormatError(f"NumChannels is over the limit of {_MAX_CHANNELS:,}")
    if header.get("NumAuxChannels", "0") != "0":
        raise FormatError("tracks with auxiliary channels are not supported")
    has_breaks = "BreaksPresent" in header  # the speech tools ignore its value too
    width = 1 + has_breaks + channels
    data_type = header.get("DataType", "ascii")
    if data_type == "ascii":
        rows = _text_rows(decode(body), width, first_line)
    elif data_type == "binary":
        rows = _binary_rows(body, width, header.get("ByteOrder", "01"))
    else:
        raise FormatError(f"DataType must be ascii or binary, not {excerpt(data_type)}")
    if len(rows) != frames:
        raise FormatError(f"NumFrames is {frames} but the file holds {len(rows)}")
    names: tuple[str, ...] = ()
    if any(key.startswith("Channel_") for key in header):
        names = tuple(header.get(f"Channel_{i}", f"track{i}") for i in range(channels))
    present = rows[:, 1] != 0 if has_breaks else None
    return Track(rows[:, 0], rows[:, 1 + has_breaks :], present, names)


def _binary_rows(body: bytes, width: int, byte_order: str) -> np.ndarray:
    if byte_order not in _BYTE_ORDERS:
        raise FormatError(f"ByteOrder must be 01 or 10, not {excerpt(byte_order)}")
    if len(body) % (4 * width):
        raise FormatError("the file ends in the middle of a frame")
    return np.frombuffer(body, _BYTE_ORDERS[byte_order]).astype(np.float32).reshape(-1, width)


def _text_rows(text: str, width: int, first_line: int) -> np.ndarray:
    rows = []
    for number, line in numbered_lines(text, first_line):
        words = line.split()
        if len(words) != width:
            raise FormatError(f"expected {width} numbers, found {len(words)}", line=number)
        rows.append(
            [float(w) if w in _NOT_FINITE else parse_decimal(w, "a value", number) for w in words]
        )
    with np.errstate(over="ignore"):
        return np.array(rows, np.float32).reshape(-1, width)
