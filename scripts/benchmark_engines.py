"""A voice through the real Festival and Flite: quality, size, and speed beside Debian's slt.

usage: python scripts/benchmark_engines.py DIR [--engine festival|flite] [--role validation]

Needs a Unix system with festival, flite and festvox-us-slt-hts. Flite is for English only.
"""

import argparse
import os
import tempfile
from pathlib import Path

import soundfile
from yardstick import VB, output_of, score

from festvox_bridge.sexpr import format_sexpr
from voicebuild.directory.paths import VoiceDirectory
from voicebuild.directory.products import Products
from voicebuild.formats.audio import write_wav
from voicebuild.formats.display import Table, number
from voicebuild.formats.prompts import Prompt, write_prompts

FIGURES = {
    "spectrum_db": 2,
    "contrast": 2,
    "detail": 2,
    "f0_r": 2,
    "rhythm_ms": 0,
    "wer_pct": 1,
    "mos": 2,
}
COSTS = ("Speed", "Peer's", "Ratio", "Sentence s", "MB", "Export s")


def run(*command: str | Path) -> tuple[str, float]:
    """What a program prints, and its CPU seconds."""
    before = os.times()
    printed = output_of(*command)
    after = os.times()
    return printed.strip(), sum(after[2:4]) - sum(before[2:4])


class Flite:
    peer = "slt"

    def __init__(self, exported: Path) -> None:
        self.voice, self.size = str(exported), exported.stat().st_size

    def read_aloud(self, voice: str, text: Path, wave: Path) -> float:
        return run("flite", "-voice", voice, "-f", text, "-o", wave)[1]

    def speak_each(self, prompts: list[Prompt], folder: Path) -> None:
        for prompt in prompts:
            run("flite", "-voice", self.voice, "-t", prompt.text, "-o", folder / f"{prompt.id}.wav")


class Festival:
    peer = "(voice_cmu_us_slt_arctic_hts)"

    def __init__(self, exported: Path) -> None:
        name, folder = exported.stem, format_sexpr(f"{exported.parents[1]}/")
        self.voice = f"""(begin (voice-location '{name} {folder} "") (voice_{name}))"""
        self.size = sum(file.stat().st_size for file in exported.parent.iterdir())

    def read_aloud(self, voice: str, text: Path, wave: Path) -> float:
        return run("text2wave", "-eval", voice, "-o", wave, text)[1]

    def speak_each(self, prompts: list[Prompt], folder: Path) -> None:
        lines = [self.voice]
        for prompt in prompts:
            text, wave = format_sexpr(prompt.text), format_sexpr(str(folder / f"{prompt.id}.wav"))
            lines.append(f"(utt.save.wave (SynthText {text}) {wave} 'riff)")
        (folder / "speak.scm").write_text("\n".join(lines), encoding="utf-8")
        run("festival", "-b", folder / "speak.scm")


ENGINES = {"festival": Festival, "flite": Flite}


def timed(
    engine: Flite | Festival, voice: str, texts: list[str], work: Path
) -> tuple[float, float]:
    """Seconds of speech, and the CPU seconds of the whole process that spoke them."""
    (work / "text.txt").write_text("\n\n".join(texts) + "\n", encoding="utf-8")
    cpu_s = engine.read_aloud(voice, work / "text.txt", work / "text.wav")
    return soundfile.info(work / "text.wav").duration, cpu_s


def measure(name: str, voice: Path, prompts: list[Prompt], english: bool, work: Path) -> list[str]:
    exported, export_s = run(*VB, "export", voice, "--format", name, "-o", work / name)
    engine, texts = ENGINES[name](Path(exported)), [prompt.text for prompt in prompts]
    speech = work / f"{name}_speech"
    speech.mkdir()
    engine.speak_each(prompts, speech)
    judges = ["--mos", "--wer"] if english else ["--mos"]
    figures = score(work / "prompts", work / "natural", speech, *judges)
    speech_s, cpu_s = timed(engine, engine.voice, texts, work)
    speeds = [speech_s / cpu_s, None, None]
    if english:
        peer_speech_s, peer_cpu_s = timed(engine, engine.peer, texts, work)
        speeds[1:] = peer_speech_s / peer_cpu_s, speeds[0] * peer_cpu_s / peer_speech_s
    costs = (*speeds, timed(engine, engine.voice, texts[:1], work)[1], engine.size / 1e6, export_s)
    return [
        name.title(),
        *(number(figures.get(key), places) for key, places in FIGURES.items()),
        *map(number, costs, (0, 0, 2, 2, 1, 0)),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("voice", type=Path, help="a built voice directory")
    parser.add_argument("--engine", choices=ENGINES)
    parser.add_argument("--role", choices=["test", "validation"], default="test")
    arguments = parser.parse_args()
    products = Products(VoiceDirectory.open(arguments.voice))
    prompts = [Prompt(r.id, r.text) for r in products.recordings() if r.role == arguments.role]
    english, store = products.front_end().code == "en", products.tracks()
    names = [arguments.engine] if arguments.engine else list(ENGINES)[: 1 + english]
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        write_prompts(work / "prompts", prompts)
        for prompt in prompts:
            wave = work / "natural" / f"{prompt.id}.wav"
            write_wav(wave, store.audio(prompt.id), store.sample_rate)
        rows = [measure(name, arguments.voice, prompts, english, work) for name in names]
    note = (
        "Speed is seconds of speech per CPU second, start-up included. Sentence s is the CPU time "
        "of a new process that speaks one sentence, and Export s that of vb export."
    )
    caption = f"{len(prompts)} {arguments.role} sentences"
    print(Table(caption, ("Engine", *FIGURES, *COSTS), rows, note).plain())


if __name__ == "__main__":
    main()
