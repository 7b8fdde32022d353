"""Build voices from the real corpora; print their quality, and their cost beside the peers'.

usage: python scripts/benchmark.py WORK [--corpus en] [--language CODE] [--preset P]... [--speed]
       python scripts/benchmark.py WORK --ratios [--turns N]

WORK keeps the voices and their speech. Run it on an idle machine.
"""

import argparse
import json
import shutil
import subprocess
import sys
import time
from collections import defaultdict
from pathlib import Path

import soundfile
from measuring import Cost, measure, stage_times
from yardstick import SHARED, VB, corpus, output_of, score

from voicebuild.align.selection import training_sample
from voicebuild.directory.editing import correct_text
from voicebuild.directory.paths import VoiceDirectory
from voicebuild.directory.products import Products
from voicebuild.formats.prompts import read_prompts, write_prompts

FESTVOX_CLOCKS = {"en": 259, "cs": 187}
TURNS = 3
ADDED = 10


def start_afresh(voice: Path, source: Path, language: str) -> Cost:
    shutil.rmtree(voice, ignore_errors=True)
    return measure(*VB, "init", voice, "--language", language, "--corpus", source)


def build(voice: Path, source: Path, language: str, preset: str, jobs: int) -> Cost:
    made = start_afresh(voice, source, language)
    built = measure(*VB, "build", voice, "--preset", preset, "--jobs", str(jobs))
    return Cost(built.wall_s, made.cpu_s + built.cpu_s, built.peak_mb)


def two_cores(voice: Path, source: Path, language: str, turns: int) -> None:
    """Take the quickest of several turns, since a shared machine's load swamps a single one."""
    pair = voice, voice.with_name("twin")
    one, two, side_by_side = [], [], []
    for _ in range(turns):
        for each in pair:
            start_afresh(each, source, language)
        side_by_side.append(measure(*VB, "build", *pair, "--jobs", "2").wall_s)
        one.append(build(voice, source, language, "standard", jobs=1).wall_s)
        two.append(build(voice, source, language, "standard", jobs=2))
    quickest = min(two, key=lambda cost: cost.wall_s)
    print(f"two cores: {min(one) / quickest.wall_s:.2f} times faster; {quickest.peak_mb:.0f} MB")
    print(stage_times(voice))
    print(f"two cores, a voice on each: {2 * min(one) / min(side_by_side):.2f} times faster")


def correct_a_word(directory: VoiceDirectory) -> None:
    """In a transcript that the aligner learnt from, which is the costlier case."""
    products = Products(directory)
    seconds = {recording.id: recording.seconds for recording in products.recordings()}
    training = {utterance.id: utterance for utterance in products.utterances("text", "train")}
    first = training[training_sample(training.values(), seconds, 1)[0]]
    word = max(filter(str.isalpha, first.text.split()), key=len)
    correct_text(directory, first.id, first.text.replace(word, word[:-1], 1))


def respell_a_word(directory: VoiceDirectory) -> None:
    word = Products(directory).utterances("text", "test")[0].words[0].name
    with directory.lexicon.open("a", encoding="utf-8") as lexicon:
        lexicon.write(f"\nzorpa = {word}\n")


def ratios(voice: Path, source: Path, language: str, festvox_s: float, turns: int) -> None:
    """What building, correcting and exporting cost. Each figure is the least of `turns`."""
    directory, costs = VoiceDirectory(voice), defaultdict(list)

    def run(name: str, *options: str | Path, command: str = "build", jobs: int = 1) -> None:
        in_processes = ("--jobs", str(jobs)) * (command == "build")
        costs[name].append(measure(*VB, command, voice, *options, *in_processes))

    for _ in range(turns):
        costs["init"].append(start_afresh(voice, source, language))
        run("two cores", jobs=2)
        start_afresh(voice, source, language)
        run("build")
        run("export", "--format", "festival", "-o", voice / "exported", command="export")
        respell_a_word(directory)
        run("respelling a word that no transcript has")
        correct_a_word(directory)
        run("correcting one transcript")

        start_afresh(voice, source, language)
        prompts = read_prompts(directory.prompts)
        held_out = {prompt.id for prompt in read_prompts(directory.test_prompts)}
        late = [prompt for prompt in prompts if prompt.id not in held_out][-ADDED:]
        write_prompts(directory.prompts, [prompt for prompt in prompts if prompt not in late])
        run("without the last recordings", "--until", "train")
        write_prompts(directory.prompts, prompts)
        run(f"adding {ADDED} recordings")

    cpu_s = {name: min(cost.cpu_s for cost in each) for name, each in costs.items()}
    one, two = (min(cost.wall_s for cost in costs[name]) for name in ("build", "two cores"))
    for name, seconds in (("build", cpu_s["init"] + cpu_s["build"]), ("export", cpu_s["export"])):
        share = f", 1/{festvox_s / seconds:.0f} of Festvox's build" if festvox_s else ""
        print(f"{name}: {seconds:.1f} CPU s{share}")
    for name, seconds in cpu_s.items():
        if name.startswith(("correcting", "adding", "respelling")):
            print(f"rebuild after {name}: {seconds / cpu_s['build']:.2f} of a build")
    print(f"two cores against one: {one / two:.2f}")


def quality(voice: Path, source: Path, english: bool) -> dict[str, float]:
    prompts = source / "etc/txt.done.data.test"
    speech = voice.with_name(f"{voice.name}-speech")
    measure(*VB, "say", voice, "--prompts", prompts, "-o", speech)
    return score(prompts, source / "wav", speech, "--mos", *["--wer"] * english)


def speaking(voice: Path, source: Path, preset: str) -> None:
    text, sound = voice.with_name("long.txt"), voice.with_name("long.wav")
    prompts = read_prompts(source / "etc/txt.done.data")[:400]
    text.write_text("\n\n".join(prompt.text for prompt in prompts), encoding="utf-8")
    ours = measure(*VB, "say", voice, "-o", sound, stdin=text)
    our_speed = soundfile.info(sound).duration / ours.cpu_s
    flites = voice.with_name("flite.wav")  # vb say would not replace it
    flite = measure("flite", "-voice", "slt", "-f", text, "-o", flites)
    flite_speed = soundfile.info(flites).duration / flite.cpu_s
    print(f"text to wave: {our_speed:.0f}x real time, {our_speed / flite_speed:.2f} times Flite's")
    with text.open("rb") as stdin:
        started = time.perf_counter()
        with subprocess.Popen([*VB, "say", voice], stdin=stdin, stdout=subprocess.PIPE) as process:
            process.stdout.read(1000)
            print(f"first sound of a long text: {time.perf_counter() - started:.2f} s")
            process.kill()
    commands = {
        "one sentence": ("say", voice, prompts[0].text, "-o", sound),
        "--help": ("--help",),
        "idle rebuild": ("build", voice, "--preset", preset),
    }
    for name, arguments in commands.items():
        print(f"{name}: {min(measure(*VB, *arguments).wall_s for _ in range(3)):.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path)
    parser.add_argument("--corpus", default="en", choices=("en", "cs", "ru", "es"))
    parser.add_argument("--language", help="the corpus's own unless given, such as grapheme")
    parser.add_argument("--preset", action="append", help="standard unless given")
    parser.add_argument("--speed", action="store_true", help="also two cores, speaking and wagon")
    parser.add_argument("--ratios", action="store_true", help="only rebuilds, export and two cores")
    parser.add_argument("--turns", type=int, default=TURNS, help="of which the quickest counts")
    args = parser.parse_args()
    source, language = corpus(args.corpus), args.language or args.corpus
    festvox_s = FESTVOX_CLOCKS.get(args.corpus, 0)
    if festvox_s:
        festvox_s *= float(output_of(SHARED / "yardstick/clock"))
    if args.ratios:
        ratios(args.work / f"{args.corpus}_ratios", source, language, festvox_s, args.turns)
        return
    for preset in args.preset or ["standard"]:
        voice = args.work / f"{args.corpus}_{language}_{preset}"
        cost = build(voice, source, language, preset, jobs=1)
        share = f", 1/{festvox_s / cost.cpu_s:.0f} of Festvox's" if festvox_s else ""
        print(f"{voice.name}: {cost.cpu_s:.0f} CPU s{share}; {cost.peak_mb:.0f} MB")
        print(stage_times(voice))
        print(f"voice file: {(voice / 'voice.vb').stat().st_size / 2**20:.0f} MB")
        if args.speed and preset == "standard":
            two_cores(voice, source, language, args.turns)
            speaking(voice, source, preset)
            print(output_of(sys.executable, Path(__file__).with_name("benchmark_trees.py"), voice))
        print(json.dumps(quality(voice, source, english=args.corpus == "en")), flush=True)


if __name__ == "__main__":
    main()
