"""Reading audio of any common format as one channel, and writing WAV."""

import io
import os
import re
import struct
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import soundfile

from voicebuild.errors import VoicebuildError
from voicebuild.formats import containers
from voicebuild.formats.files import write_bytes

# Best first, for when one recording comes in two forms.
AUDIO_SUFFIXES = (
    *(".wav", ".wave", ".flac", ".aiff", ".aif", ".sph", ".nist", ".au", ".caf", ".w64"),
    *(".ogg", ".oga", ".opus", ".mp3", ".m4a", ".m4b", ".alac", ".aac", ".wma", ".amr", ".awb"),
    *(".mka", ".webm", ".3gp", ".3gpp", ".mp4", ".m4v", ".mov", ".mkv"),
)

MAX_HOURS = 6  # a recording is held in memory whole: 4 GB at 48 kHz
SAMPLE_RATES = range(4_000, 384_001)
_BLOCK_FRAMES = 2**18
# Programs that write to a pipe cannot know the length, and put about 2 or 4 GB in the header.
_UNKNOWN_LENGTH = 0x7F000000
# Channels are averaged if they correlate this well and lie within 6 dB. Less alike, they may be
# two microphones, whose sum would notch the spectrum.
_SAME_SIGNAL = 0.9
# The share of an MP3 that must decode. It is under 1 because tags and padding hold no sound.
_WHOLE_BY_HEADER = 0.95
# Phone recorders count a last buffer that they never write. So little is no lost word.
_HEADER_SLACK_S, _HEADER_SLACK_SHARE = 0.25, 0.1
_LEVEL_S = 0.1  # holds whole periods of both 50 and 60 Hz, so that hum has a steady level
_LOSSLESS = ("PCM", "FLOAT", "DOUBLE", "ALAC", "DPCM", "DWVW")  # libsndfile calls FLAC's PCM
_WAV_HEADER = struct.Struct("<4sI8sIHHIIHH4sI")
_RECORD_AGAIN = "Copy it again from the original, or record it again."
_CONVERT = "Convert it to WAV or FLAC with ffmpeg or Audacity."


class AudioError(VoicebuildError):
    """A recording that cannot be used; `kind` is the slug of its Problem."""

    kind = "unreadable-audio"


class _Stream(soundfile.SoundFile):
    def seekable(self) -> bool:
        """Stops soundfile from seeking after each read, which fails in FLAC of unknown length."""
        return False


def read_audio(path: Path, sample_rate: int | None = None) -> tuple[np.ndarray, int]:
    """Mono float32 samples and their rate, which is the file's own unless one is asked for."""
    samples, rate = _read_plain_wav(path) or _read_any(path)
    if sample_rate is None or sample_rate == rate:
        return samples, rate
    import soxr

    return soxr.resample(samples, rate, sample_rate), sample_rate


def _plain_header(n_samples: int, rate: int) -> bytes:
    """Of a mono 16-bit WAV file that holds nothing but its samples."""
    size, form = 2 * n_samples, (b"WAVEfmt ", 16, 1, 1, rate, 2 * rate, 2, 16)
    return _WAV_HEADER.pack(b"RIFF", _WAV_HEADER.size - 8 + size, *form, b"data", size)


def _read_plain_wav(path: Path) -> tuple[np.ndarray, int] | None:
    """A flawless file of the kind that importing writes; libsndfile takes five times as long."""
    with suppress(OSError, struct.error):
        if not path.is_file():
            return None
        with path.open("rb") as stream:
            header = stream.read(_WAV_HEADER.size)
            rate = _WAV_HEADER.unpack(header)[6]
            n_samples = (os.fstat(stream.fileno()).st_size - len(header)) // 2
            is_usable = rate in SAMPLE_RATES and 0 < n_samples <= MAX_HOURS * 3600 * rate
            if is_usable and header == _plain_header(n_samples, rate):
                return np.frombuffer(stream.read(), "<i2", n_samples) * np.float32(2**-15), rate
    return None


def _read_any(path: Path) -> tuple[np.ndarray, int]:
    with _opened(path) as sound:
        return _read_whole(sound, path), sound.samplerate


def _read_whole(sound: soundfile.SoundFile, path: Path) -> np.ndarray:
    rate, promised = sound.samplerate, sound.frames
    weights = _channel_weights(sound, path)
    blocks = [b[:, 0] if len(weights) == 1 else b @ weights for b in _blocks(sound, path)]
    samples = np.concatenate(blocks) if blocks else np.zeros(0, np.float32)
    if not samples.size:
        raise _fault("empty-audio", "the recording is empty", path)
    if _is_cut_short(sound, path, promised, samples.size):
        raise _fault(
            "truncated-audio", f"the file is truncated after {samples.size / rate:.2f} s", path
        )
    return samples


def audio_seconds(path: Path) -> float:
    """The length that the header gives, or 0 for a file that cannot be opened."""
    try:
        with _opened(path) as sound:
            return min(sound.frames / sound.samplerate, MAX_HOURS * 3600.0)
    except AudioError:
        return 0.0


def is_lossy(path: Path) -> bool:
    """By the codec of a readable file, since an .m4a or a .wav may hold either kind."""
    with suppress(soundfile.SoundFileError, TypeError), _direct_stream(path) as sound:
        return not sound.subtype.startswith(_LOSSLESS)
    return not containers.is_lossless(path)


def wav_bytes(samples: np.ndarray, rate: int, bits: int = 16) -> bytes:
    """A mono PCM WAV file; samples beyond full scale are clipped."""
    scale = 2.0 ** (bits - 1)
    levels = np.clip(np.rint(samples * scale), -scale, scale - 1)
    if bits == 16 and levels.ndim == 1 and levels.size < _UNKNOWN_LENGTH:
        return _plain_header(len(levels), int(rate)) + levels.astype("<i2").data
    buffer, words = io.BytesIO(), levels.astype(np.int32) << (32 - bits)
    soundfile.write(buffer, words, rate, f"PCM_{bits}", format="WAV")
    return buffer.getvalue()


def write_wav(path: Path, samples: np.ndarray, rate: int) -> None:
    write_bytes(path, wav_bytes(samples, rate))


def as_mono_wav(
    path: Path, span_s: tuple[float, float] | None = None, channel: int | None = None
) -> bytes:
    """The recording as mono PCM WAV at its own rate and precision.

    `span_s` picks a part of it, and `channel`, counted from 0, a channel of that part.
    """
    if span_s:
        return _span_as_wav(path, *span_s, channel)
    with _opened(path) as sound:
        samples, rate = _read_whole(sound, path), sound.samplerate
        plain = (sound.format, sound.subtype, sound.channels) == ("WAV", "PCM_16", 1)
        if plain and isinstance(sound.name, str | bytes) and not _overstated_bytes(sound):
            return path.read_bytes()
        return _unclipped_wav(samples, rate, sound.subtype)


def _span_as_wav(path: Path, start_s: float, end_s: float, channel: int | None) -> bytes:
    with _opened(path) as sound:
        rate = sound.samplerate
        start = round(start_s * rate)
        end = sound.frames if end_s < 0 else min(round(end_s * rate), sound.frames)
        if not 0 <= start < end:
            raise _fault("empty-audio", f"there is no audio from {start_s} to {end_s} s", path)
        if channel is not None and channel >= sound.channels:
            cause = f"the recording has no channel {channel}"
            raise _fault("missing-audio", cause, path, "Channels count from 0, or from A.")
        sound.seek(start)
        block = sound.read(min(end - start, MAX_HOURS * 3600 * rate), "float32", always_2d=True)
        _check_finite(block, path)
        samples = block @ _mix([block], sound) if channel is None else block[:, channel]
        return _unclipped_wav(samples, rate, sound.subtype)


def _unclipped_wav(samples: np.ndarray, rate: int, subtype: str) -> bytes:
    precise = subtype in ("PCM_24", "PCM_32", "FLOAT", "DOUBLE")
    peak = float(np.abs(samples).max(initial=1.0))
    return wav_bytes(samples / peak, rate, 24 if precise else 16)


def _fault(kind: str, cause: str, path: Path, remedy: str = _RECORD_AGAIN) -> AudioError:
    error = AudioError(cause, remedy, path)
    error.kind = kind
    return error


@contextmanager
def _opened(path: Path) -> Iterator[soundfile.SoundFile]:
    if not path.is_file():
        raise _fault("missing-audio", "there is no such audio file", path, "Check the path.")
    if not os.access(path, os.R_OK):
        raise AudioError("there is no permission to read the file", "Make it readable.", path)
    if path.stat().st_size == 0:
        raise _fault("empty-audio", "the file is empty", path)
    try:
        sound = _stream(path)
    except containers.UndecodableError as error:
        raise AudioError(
            "the file is damaged, or in a format that cannot be read",
            _CONVERT,
            path,
        ) from error
    with sound:
        if sound.samplerate not in SAMPLE_RATES:
            raise AudioError(
                f"the sample rate is {sound.samplerate} Hz",
                f"Use {SAMPLE_RATES[0]} to {SAMPLE_RATES[-1]} Hz.",
                path,
            )
        try:
            yield sound
        except soundfile.SoundFileError as error:
            raise _fault("truncated-audio", "the file is truncated or damaged", path) from error


def _direct_stream(path: Path) -> soundfile.SoundFile:
    # As bytes, a name that is not valid UTF-8 opens too.
    name = str(path) if os.name == "nt" else os.fsencode(path)
    return _Stream(containers.finished_wav(path) or name)


def _stream(path: Path) -> soundfile.SoundFile:
    with suppress(soundfile.SoundFileError, TypeError):
        sound = _direct_stream(path)
        if not containers.outruns_its_header(path, sound.format):
            return sound
        sound.close()
    return _Stream(containers.decoded(path, MAX_HOURS * 3600))


def _blocks(sound: soundfile.SoundFile, path: Path) -> Iterator[np.ndarray]:
    """Read to the real end of the file, since headers can promise any length."""
    frames, is_short = 0, sound.subtype == "PCM_16"  # libsndfile is slow to convert these
    kind = "int16" if is_short else "float32"
    while len(block := sound.read(_BLOCK_FRAMES // sound.channels, kind, always_2d=True)):
        frames += len(block)
        if frames > MAX_HOURS * 3600 * sound.samplerate:
            cause = f"the recording is over the limit of {MAX_HOURS} hours"
            raise _fault("overlong-audio", cause, path, "Cut it into chapters.")
        if is_short:
            block = block * np.float32(2**-15)
        else:
            _check_finite(block, path)
        yield block


def _check_finite(block: np.ndarray, path: Path) -> None:
    # Float files may hold integer sample values, but nothing real is larger than those.
    if not (np.abs(block) <= 2.0**31).all():
        raise _fault("non-finite-audio", "some samples are not finite numbers", path)


def _channel_weights(sound: soundfile.SoundFile, path: Path) -> np.ndarray:
    if sound.channels == 1:
        return np.ones(1, np.float32)
    with _opened(path) as again:
        return _mix(_blocks(again, path), sound)


def _mix(blocks: Iterable[np.ndarray], sound: soundfile.SoundFile) -> np.ndarray:
    """Average the channel that has the speech with its like, upright, so that nothing cancels.

    That channel is the one whose level rises and falls most: hum may be louder, but is steady.
    """
    size = round(_LEVEL_S * sound.samplerate)
    scatter, levels = np.zeros((sound.channels, sound.channels)), []
    for block in blocks:
        centred = block - block.sum(axis=0, dtype=np.float64) / max(1, len(block))
        scatter += centred.T @ centred
        whole = centred[: len(block) // size * size]
        levels += list(whole.reshape(-1, size, sound.channels).std(axis=1))
    power = np.diag(scatter)
    swing = np.ptp(np.percentile(levels, [15, 98], axis=0), axis=0) if levels else power
    best = int((swing if swing.any() else power).argmax())
    alike = (scatter[best] ** 2 > _SAME_SIGNAL**2 * power * power[best]) & (power > power[best] / 4)
    weights = np.where(alike, np.sign(scatter[best]), 0.0)
    weights[best] = 1.0
    # Keep the polarity of the first channel used, whichever is a shade louder.
    weights *= weights[np.flatnonzero(weights)[0]]
    return (weights / np.abs(weights).sum()).astype(np.float32)


def _overstated_bytes(sound: soundfile.SoundFile) -> tuple[int, int] | None:
    """The size that the header gives and the true one, if libsndfile found the first too large."""
    pattern = r"(?:data|SSND|Data Size|riff|Riff size) *: (\d+) \(should be (\d+)\)"
    sizes = re.search(pattern, sound.extra_info)
    return (int(sizes[1]), int(sizes[2])) if sizes else None


def _is_cut_short(sound: soundfile.SoundFile, path: Path, promised: int, found: int) -> bool:
    """libsndfile reads what there is of a cut file, and notes the damage only in its log."""
    notes = sound.extra_info
    if sound.format == "NIST":
        with path.open("rb") as stream:
            count = re.search(rb"sample_count -i (\d{1,18})", stream.read(1024))
        # Some writers count the samples of all channels, others of one.
        return count is not None and found < int(count[1]) != found * sound.channels
    if sound.format == "OGG":
        # Live recorders leave out the end mark too, but they finish their last page.
        return "lacks an end-of-stream" in notes and "Junk after the last page" in notes
    if sound.format == "MP3":
        return found < _WHOLE_BY_HEADER * promised
    stated, present = _overstated_bytes(sound) or (0, 0)
    slack = min(_HEADER_SLACK_S * sound.samplerate / found, _HEADER_SLACK_SHARE)
    if present * (1 + slack) < stated < _UNKNOWN_LENGTH:
        return True
    return found < promised < _UNKNOWN_LENGTH
