"""The unit engine beside the parametric voice, on held-out sentences. Run `vb units` first.

usage: python scripts/benchmark_units.py VOICE CORPUS [--wer] [--mos] [--sentences N]
                                         [--parts clustergen units search formants conversion whole]
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import parselmouth
from yardstick import score

from voicebuild import Voice
from voicebuild.directory.paths import VoiceDirectory
from voicebuild.directory.products import Products
from voicebuild.dsp.clock import SHIFT_S
from voicebuild.formats.audio import read_audio, write_wav
from voicebuild.formats.prompts import Prompt, read_prompts, write_prompts
from voicebuild.units.assessment import weightings
from voicebuild.units.conversion import convert, convert_by_whole_units
from voicebuild.units.engine import UnitEngine
from voicebuild.units.formants import FORMANTS, steady_frames
from voicebuild.units.inventory import Inventory
from voicebuild.voice.location import UNITS_FILE
from voicebuild.voice.model import VoiceModel

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.dsp.signals import speech

PARTS = ("clustergen", "units", "search", "formants", "conversion", "whole")


class HalfPhonesAlone(UnitEngine):
    """Quasi-syllable matching switched off."""

    def _matched_halves(self, wanted, *_):
        return [np.zeros(0, np.int64)] * len(wanted)


class Benchmark:
    def __init__(self, args: argparse.Namespace) -> None:
        self.voice, self.natural = args.voice, args.corpus / "wav"
        self.flags = ["--wer"] * args.wer + ["--mos"] * args.mos
        self.prompts = read_prompts(args.corpus / "etc/txt.done.data.test")[: args.sentences]
        self.inventory = Inventory.load(args.voice / UNITS_FILE)
        self.rate = self.inventory.tape.sample_rate

    def judge(self, name: str, say: Callable[[Prompt], np.ndarray]) -> None:
        say(self.prompts[0])
        started = time.process_time()
        waves = [say(prompt) for prompt in self.prompts]
        speed = sum(map(len, waves)) / self.rate / (time.process_time() - started)
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            write_prompts(folder / "prompts", self.prompts)
            for prompt, wave in zip(self.prompts, waves, strict=True):
                write_wav(folder / f"{prompt.id}.wav", wave, self.rate)
            figures = score(folder / "prompts", self.natural, folder, *self.flags)
        print(f"{name}: {speed:.0f} times real time; {figures}", flush=True)

    def speak(self, engine: str) -> None:
        voice = Voice.load(self.voice)
        self.judge(engine, lambda prompt: voice.say(prompt.text, engine=engine).samples)

    def clustergen(self) -> None:
        self.speak("clustergen")

    def units(self) -> None:
        self.speak("units")

    def search(self) -> None:
        model = VoiceModel.load(self.voice).trees_alone
        plans = [model.plan(prompt.text) for prompt in self.prompts]
        print("minutes of units, search ms a sentence, % vocoded, % the same without matching")
        for divisor in (16, 4, 1):
            end = len(self.inventory.tape) // divisor
            inventory = self.until(end)
            engine, plain = UnitEngine(inventory), HalfPhonesAlone(inventory)
            engine.select(*plans[0])
            started = time.process_time()
            chosen = [piece for plan in plans for piece in engine.select(*plan)]
            search_ms = 1000 * (time.process_time() - started) / len(plans)
            others = [piece for plan in plans for piece in plain.select(*plan)]
            vocoded = 100 * np.mean([piece.tape is not inventory.tape for piece in chosen])
            same = 100 * np.mean(
                [a.source == b.source for a, b in zip(chosen, others, strict=True)]
            )
            print(*(f"{value:6.1f}" for value in (end * SHIFT_S / 60, search_ms, vocoded, same)))

    def whole(self) -> None:
        """Mokhtari and Campbell's experiment: the input is the speaker's held-out recordings."""
        paths = {path.stem: path for path in self.natural.iterdir()}
        heard = {prompt.id: read_audio(paths[prompt.id], self.rate)[0] for prompt in self.prompts}

        def judge(name: str, inventory: Inventory, how=convert_by_whole_units) -> None:
            self.judge(name, lambda prompt: how(heard[prompt.id], inventory))

        for divisor in (1, 4, 16):
            end = len(self.inventory.tape) // divisor
            judge(f"whole units, {end * SHIFT_S / 60:.0f} minutes", self.until(end))
        name, settings = next(iter(weightings(self.inventory.settings).items()))
        judge(f"whole units, {name}", replace(self.inventory, settings=settings))
        judge("slices", self.inventory, convert)

    def until(self, end: int) -> Inventory:
        """The inventory without the units that end after this frame."""
        whole = self.inventory
        parts = {}
        for name, part in (("units", whole.units), ("halves", whole.halves)):
            kept = part.spans[:, 1] <= end
            parts[name] = type(part)(**{key: rows[kept] for key, rows in vars(part).items()})
        return replace(whole, descriptions=whole.descriptions[: len(parts["units"].spans)], **parts)

    def formants(self) -> None:
        store, formant_map = (
            Products(VoiceDirectory.open(self.voice)).tracks(),
            self.inventory.formant_map,
        )
        ratios = []
        for name in (prompt.id for prompt in self.prompts if prompt.id in store.files):
            sound = parselmouth.Sound(store.audio(name).astype(float), self.rate)
            at = sound.to_formant_burg(SHIFT_S, 5, formant_map.ceiling_hz).get_value_at_time
            frames = np.flatnonzero(steady_frames(store[name]))
            praat = [[at(n + 1, frame * SHIFT_S) for n in range(FORMANTS)] for frame in frames]
            ratios.append(formant_map.formants_hz(store[name].mcep[frames], self.rate) / praat)
        errors = 100 * np.nanmedian(np.abs(np.concatenate(ratios) - 1), axis=0)
        print("median difference from Praat in steady frames, F1 to F4, %:", errors.round(1))

    def conversion(self) -> None:
        """For a 16 kHz English voice: the input is Flite's male voice rms."""
        heard = {prompt.id: speech("rms", prompt.text) for prompt in self.prompts}
        self.judge("rms, unconverted", lambda prompt: heard[prompt.id].copy())
        self.judge("rms, converted", lambda prompt: convert(heard[prompt.id], self.inventory))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("voice", type=Path)
    parser.add_argument("corpus", type=Path, help="holds wav/ and etc/txt.done.data.test")
    parser.add_argument("--sentences", type=int, help="only the first few")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS[:4])
    parser.add_argument("--wer", action="store_true")
    parser.add_argument("--mos", action="store_true")
    args = parser.parse_args()
    benchmark = Benchmark(args)
    for part in args.parts:
        getattr(benchmark, part)()


if __name__ == "__main__":
    main()
