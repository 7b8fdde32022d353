"""`vb say`."""

import codecs
import io
import sys
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from voicebuild.cli.options import force_option
from voicebuild.dsp.vocoder import VOCODERS
from voicebuild.errors import VoicebuildError
from voicebuild.formats.guard import check_output, guarding

if TYPE_CHECKING:
    from voicebuild.voice.api import Voice
    from voicebuild.voice.speech import Speech

_READ_BYTES = 2**14
_STANDARD_INPUT = 0


@click.command()
@click.argument("path", metavar="VOICE", type=click.Path(path_type=Path))
@click.argument("text", required=False)
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path, allow_dash=True),
    help="A .wav, .flac, .ogg, .opus, .mp3 or .aiff file, or the folder for --prompts. "
    "Without it, WAV streams to a pipe.",
)
@click.option(
    "--prompts",
    type=click.Path(path_type=Path),
    help='Say each ( ID "text" ) of this file into OUTPUT/ID.wav.',
)
@click.option("--rate", default=1.0, help="Speed as a factor: 2 is twice as fast.")
@click.option("--pitch", default=1.0, help="Pitch as a factor: 2 is an octave higher.")
@click.option("--volume", default=1.0, help="Level as a factor: 0.5 is 6 dB softer.")
@click.option("--sample-rate", type=int, metavar="HZ", help="Such as 8000.  [default: the voice's]")
@click.option("--ssml", is_flag=True, help="The text is SSML.")
@click.option(
    "--timings",
    metavar="FILE",
    type=click.Path(path_type=Path, dir_okay=False),
    help="Write each word's time as .json, .srt, .vtt or .TextGrid.",
)
@click.option("--play", is_flag=True, help="Play the speech, and write it only if -o is given.")
@click.option(
    "--engine",
    type=click.Choice(["clustergen", "units"]),
    default="clustergen",
    help="Trees and a vocoder, or the speaker's own sound after `vb units`.",
)
@click.option(
    "--vocoder",
    type=click.Choice(list(VOCODERS)),
    default="world",
    help="mlsa is the one in Festival and Flite.",
)
@force_option
def command(
    path: Path,
    text: str | None,
    output: Path | None,
    prompts: Path | None,
    timings: Path | None,
    play: bool,
    force: bool,
    **manner: Any,
) -> None:
    """Speak TEXT, or standard input, in VOICE: a voice directory or a voice file."""
    to_stdout = str(output) == "-" or (output is None and not play)
    if prompts and (text is not None or to_stdout or timings or play):
        raise click.UsageError("--prompts needs -o FOLDER, and takes no TEXT, --timings or --play.")
    if to_stdout and sys.stdout.isatty():
        raise click.UsageError("Give -o FILE.wav or --play, or pipe the sound to a player.")
    if output and not prompts and output.is_dir():
        raise VoicebuildError("this is a folder", "Give -o a file name such as out.wav.", output)
    if output and timings and output.resolve() == timings.resolve():
        raise click.UsageError("Give --timings another name than -o.")
    if text and text.lstrip().startswith("<speak") and not manner["ssml"]:
        click.echo("warning: the tags are read as text; give --ssml to obey them", err=True)
    from voicebuild.voice.api import Voice

    voice = Voice.load(path)
    if path.is_dir():
        _warn_of_unbuilt_edits(path)
    with guarding([path, prompts, _STANDARD_INPUT], force):
        if prompts and output:
            _say_prompts(voice, prompts, output, manner)
            return
        spoken = voice.stream(_standard_input() if text is None else text, **manner)
        if play:
            from voicebuild.voice.playing import playing

            spoken = playing(spoken)
        rate = manner["sample_rate"] or voice.sample_rate
        _write(spoken, rate, None if to_stdout else output, to_stdout, timings)


def _warn_of_unbuilt_edits(root: Path) -> None:
    from voicebuild.directory.freshness import Freshness
    from voicebuild.directory.paths import VoiceDirectory

    with suppress(VoicebuildError):  # faulty settings stop a build, but not the built voice
        if Freshness(VoiceDirectory.open(root)).reading_is_stale():
            click.echo("warning: the voice lacks your latest edits; `vb build` adds them", err=True)


def _write(
    spoken: Iterator["Speech"], rate: int, file: Path | None, to_stdout: bool, timings: Path | None
) -> None:
    from voicebuild.voice.output import stream_speech, write_speech
    from voicebuild.voice.timings import Timings, formatter_for

    for path in filter(None, (file, timings)):
        check_output(path)
    gathered = Timings()
    if timings:
        formatter_for(timings)
        spoken = gathered.gathering(spoken)
    parts = (speech.samples for speech in spoken)
    if to_stdout:
        stream_speech(sys.stdout.buffer, parts, rate)
    elif file:
        write_speech(file, parts, rate)
    else:
        deque(parts, 0)
    if timings:
        gathered.write(timings)


def _say_prompts(voice: "Voice", prompts: Path, folder: Path, manner: dict[str, Any]) -> None:
    from voicebuild.formats.prompts import read_prompts

    listed, failed = read_prompts(prompts), 0
    if not listed:
        raise VoicebuildError("there are no prompts", 'Write lines like ( id "text" ).', prompts)
    voice.stream("", **manner)  # a fault in the options is reported once, not for every prompt
    for prompt in listed:
        check_output(folder / f"{prompt.id}.wav")
    for prompt in listed:
        try:
            voice.say(prompt.text, **manner).save(folder / f"{prompt.id}.wav")
        except VoicebuildError as error:
            click.echo(f"error: {prompts}:{prompt.line}: {error}", err=True)
            failed += 1
    if failed:
        raise VoicebuildError(f"{failed} of {len(listed)} prompts were not said; the rest were")


def _standard_input() -> Iterator[str]:
    """Text as soon as it arrives: UTF-8, or UTF-16 behind a byte order mark."""
    if sys.stdin.isatty():
        click.echo("Type the text, then Ctrl-D (Ctrl-Z and Enter on Windows).", err=True)
    stream = sys.stdin.buffer
    read = stream.read1 if isinstance(stream, io.BufferedIOBase) else stream.read
    chunk, line = read(_READ_BYTES), 1
    wide = chunk.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    decoder = codecs.getincrementaldecoder("utf-16" if wide else "utf-8-sig")()
    while True:
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeDecodeError as error:
            raise VoicebuildError(
                "the text is not UTF-8",
                "Save it as UTF-8, or convert it with iconv.",
                "standard input",
                line + error.object[: error.start].count(b"\n"),
            ) from None
        yield text
        if not chunk:
            return
        chunk, line = read(_READ_BYTES), line + text.count("\n")
