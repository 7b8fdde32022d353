"""Audio that libsndfile would refuse or read only in part, made into a file that it reads whole."""

import io
import mmap
import re
import struct
import tempfile
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import IO, Any

import numpy as np
import soundfile

# FFmpeg also reads playlists, which would have it open other files and addresses.
_DEMUXERS = "mov,matroska,aac,amr,asf,mp3,ogg,wav,avi,caf,ac3,wv,ape"
_OGG_FIRST_PAGE = re.compile(rb"OggS\x00\x02\x00{8}")
_TAG_BYTES = 1024  # so little after the audio is a tag or padding
_MOST_DAMAGED = 0.05  # of the packets; the tags where two files were joined spoil one or two


class UndecodableError(Exception):
    """FFmpeg finds no sound in the file, or too much of it is damaged."""


def mp3_stated_bytes(path: Path) -> int | None:
    """The size that an MP3's Xing header gives the file, if it has one."""
    with path.open("rb") as stream:
        head, start = stream.read(10), 0
        if head.startswith(b"ID3"):  # a tag, which may hold a picture; its size has 7 bits a byte
            start = 10 + sum(byte << 7 * place for place, byte in enumerate(head[:5:-1]))
        stream.seek(start)
        header = re.search(rb"(?:Xing|Info).{8}(.{4})", stream.read(4096), re.DOTALL)
    return start + int.from_bytes(header[1]) if header else None


def outruns_its_header(path: Path, form: str) -> bool:
    """Whether libsndfile would stop early: it takes the first part of a joined file for all."""
    if form == "MP3":
        stated = mp3_stated_bytes(path)
        return stated is None or path.stat().st_size > stated + _TAG_BYTES // 4
    return form == "OGG" and len(_part_starts(path)) > 1


def finished_wav(path: Path) -> io.BytesIO | None:
    """The WAV with its true length, if the recorder stopped before it had written that."""
    size = path.stat().st_size
    with path.open("rb") as stream:
        if not re.fullmatch(rb"RIFF....WAVE", stream.read(12), re.DOTALL):
            return None
        while len(head := stream.read(8)) == 8:
            start, length = stream.tell(), int.from_bytes(head[4:], "little")
            stream.seek(length + length % 2, io.SEEK_CUR)
            if head.startswith(b"data"):
                break
        else:
            return None
        stream.seek(start + length)
        rest, following = size - start - length, stream.read(9).removeprefix(b"\0")
        chunk = re.match(rb"[\w ]{4}(.{4})", following, re.DOTALL)
        is_chunk = chunk and int.from_bytes(chunk[1], "little") <= rest
        if rest < _TAG_BYTES or size >= 2**32 or is_chunk or following.startswith(b"ID3"):
            return None
    content = bytearray(path.read_bytes())
    struct.pack_into("<I", content, 4, size - 8)
    struct.pack_into("<I", content, start - 4, size - start)
    return io.BytesIO(content)


def decoded(path: Path, max_s: float) -> IO[bytes]:
    """A temporary file of the first sound track, which stops soon after `max_s`."""
    status = path.stat()
    stream = _decoded(path, (status.st_mtime_ns, status.st_size), max_s)
    stream.seek(0)
    return stream


@lru_cache(maxsize=1)  # a long recording is asked for once for each of its sentences
def _decoded(path: Path, version: tuple[int, int], max_s: float) -> IO[bytes]:
    import av

    target = tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as the cache holds it)
    try:
        blocks = _blocks(path)
        first, rate = next(blocks)
        with soundfile.SoundFile(target, "w", rate, first.shape[1], "FLOAT", format="W64") as sound:
            sound.write(first)
            for block, _ in blocks:
                sound.write(block)
                if sound.frames > max_s * rate:
                    break
    except (av.FFmpegError, StopIteration, ValueError, soundfile.SoundFileError) as error:
        raise UndecodableError from error
    return target


def _blocks(path: Path) -> Iterator[tuple[np.ndarray, int]]:
    """Frames by channels, at the rate and with the channels that the file starts with."""
    import av

    resampler, given, wanted = None, None, None
    for frame in _frames(path):
        form = (frame.format.name, frame.layout.name, frame.sample_rate)
        wanted = wanted or (frame.layout, frame.sample_rate)
        frame.pts = None
        ready: list[Any] = []
        if resampler is None or form != given:
            ready = resampler.resample(None) if resampler else []
            resampler, given = av.AudioResampler("flt", *wanted), form
        for done in ready + resampler.resample(frame):
            yield done.to_ndarray().reshape(done.samples, -1), done.sample_rate
    for done in resampler.resample(None) if resampler else ():
        yield done.to_ndarray().reshape(done.samples, -1), done.sample_rate


def is_lossless(path: Path) -> bool:
    """Of the first sound track, in a file that `decoded` reads."""
    with path.open("rb") as stream, _container(stream) as container:
        return bool(container.streams.audio[0].codec_context.codec.lossless)


def _container(stream: IO[bytes]) -> Any:
    import av

    options = {"format_whitelist": _DEMUXERS, "protocol_whitelist": "none"}
    return av.open(stream, "r", options=options, metadata_errors="ignore")


def _frames(path: Path) -> Iterator[Any]:
    import av

    packets = damaged = 0
    for part in _parts(path):
        with _container(part) as container:
            if not container.streams.audio:
                raise UndecodableError
            for packet in container.demux(container.streams.audio[0]):
                packets += 1
                try:
                    yield from packet.decode()
                except av.InvalidDataError:
                    damaged += 1
    if damaged > 2 + _MOST_DAMAGED * packets:
        raise UndecodableError


def _parts(path: Path) -> Iterator[IO[bytes]]:
    starts = _part_starts(path)
    with path.open("rb") as stream:
        if len(starts) < 2:
            yield stream
            return
        for start, end in pairwise([*starts, path.stat().st_size]):
            stream.seek(start)
            yield io.BytesIO(stream.read(end - start))


def _part_starts(path: Path) -> list[int]:
    """Where each file of an Ogg chain starts. First pages that follow each other are tracks."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        if content[:4] != b"OggS":
            return []
        firsts = [page.start() for page in _OGG_FIRST_PAGE.finditer(content)]
        return [0, *(b for a, b in pairwise(firsts) if content.find(b"OggS", a + 4) != b)]
