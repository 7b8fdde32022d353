"""The aligner's boundaries, its search for wrong transcripts, and its cutting of long recordings.

usage: python scripts/benchmark_labelling.py boundaries|transcripts|chapters VOICE [--keep FOLDER]
       python scripts/benchmark_labelling.py people VOICE --labelled FOLDER [--rename OLD=NEW ...]

VOICE is a voice directory built as far as the label stage; `boundaries` needs an English one.
`people` takes only the phone set from it. Its FOLDER has wav/ID.wav and, in xlabel, lab/ID.lab.
`--keep` leaves the spoilt or joined corpus as a voice directory, to score beside the original.
"""

import argparse
import hashlib
import re
import shutil
import sys
import tempfile
from collections.abc import Callable, Mapping
from functools import partial
from itertools import groupby
from pathlib import Path

import numpy as np

import voicebuild
from festvox_bridge.xlabel import read_xlabel
from voicebuild.align.aligner import train_aligner
from voicebuild.align.features import mel_cepstra
from voicebuild.corpus.manifest import Recording
from voicebuild.directory.paths import VoiceDirectory
from voicebuild.directory.products import Products
from voicebuild.dsp.clock import to_seconds
from voicebuild.formats.audio import read_audio, write_wav
from voicebuild.formats.display import Table
from voicebuild.utterance.phoneset import PAUSE
from voicebuild.utterance.structure import Phone, Syllable, Utterance, Word

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.align.faults import join, rightly_cut, spoil, voice_of
from tests.align.known_speech import Times, boundary_errors, radio_phones, speak

SPOKEN_SENTENCES = 200
CHAPTER_S = 900
FAULTY_SHARE = 0.05
PARTS = ("develop", "score")  # choose constants on the first; the second is only for reporting
ACCURACY = ("% in 10 ms", "% in 20 ms", "% in 50 ms", "bias, ms")


def percent(flags: np.ndarray | list[bool]) -> str:
    return f"{100 * np.mean(flags):.1f}"


def accuracy(errors_s: np.ndarray) -> list[str]:
    within = [percent(abs(errors_s) <= limit + 1e-6) for limit in (0.01, 0.02, 0.05)]
    return [*within, f"{1000 * errors_s.mean():+.1f}"]


def copy_audio(source: Products, recordings: list[Recording], folder: Path) -> None:
    (folder / "wav").mkdir(parents=True, exist_ok=True)
    for recording in recordings:
        shutil.copy(source.directory.root / recording.audio, folder / "wav")


def read_labelled(path: Path, names: Mapping[str, str]) -> tuple[Utterance, Times]:
    """The phones, with each stretch between pauses as one word, and their times."""
    labels = read_xlabel(path)
    phones = [Phone(names.get(label.name, label.name)) for label in labels]
    runs = groupby(phones, lambda phone: phone.name == PAUSE)
    words = [Word("", [Syllable(list(run))], punc=",") for is_pause, run in runs if not is_pause]
    edges = np.array([0, *(label.end_s for label in labels)])
    times = np.column_stack([edges[:-1], edges[1:]])[[not phone.is_pause for phone in phones]]
    return Utterance(words, path.stem), times


def people(labelled: Path, names: Mapping[str, str], part: str, source: Products, _: Path) -> Table:
    """The aligner gets the phones of one half of the files, but never their times."""
    examples, truths = [], []
    for path in sorted(labelled.glob("lab/*.lab")):
        if PARTS[hashlib.sha256(path.stem.encode()).digest()[0] % 2] == part:
            utterance, truth = read_labelled(path, names)
            if utterance.words:
                audio = read_audio(labelled / "wav" / f"{path.stem}.wav", 16_000)
                examples.append((utterance, mel_cepstra(*audio)))
                truths.append(truth)
    phoneset = source.phoneset()
    aligner, errors, places = train_aligner(examples, phoneset), [], []
    for (utterance, cepstra), truth in zip(examples, truths, strict=True):
        found = aligner.align(utterance, cepstra)
        assert found, f"{utterance.id} is too short for its phones"
        errors += boundary_errors(found[0], truth).tolist()
        places += ["phrase starts"] * len(utterance.words)
        for word in utterance.words:
            kind = "vowel" if phoneset.is_vowel(word.phones[-1].name) else "consonant"
            places += ["between phones"] * (len(word.phones) - 1) + [f"phrase ends, {kind}"]
    rows = []
    for place in ("all", *sorted(set(places))):
        own = np.array([e for e, at in zip(errors, places, strict=True) if place in (at, "all")])
        rows.append([place, str(len(own)), *accuracy(own)])
    title = f"Phone boundaries against people's labels of {len(examples)} recordings"
    return Table(title, ["boundaries", "number", *ACCURACY], rows)


def boundaries(source: Products, folder: Path) -> Table:
    folder.mkdir(parents=True)
    training = [r for r in source.recordings() if r.role != "test"][:SPOKEN_SENTENCES]
    rows = []
    for voice in ("cmu_us_slt_arctic_hts", "kal_diphone"):
        spoken = speak({r.id: r.text for r in training}, f"voice_{voice}", folder)
        examples = [
            (u, mel_cepstra(*read_audio(folder / f"{u.id}.wav", 16_000))) for u, _ in spoken
        ]
        for count in (35, SPOKEN_SENTENCES):
            aligner = train_aligner(examples[:count], radio_phones())
            found = (aligner.align(*example) for example in examples)
            pairs = zip(found, spoken, strict=True)
            errors = np.concatenate([boundary_errors(f[0], truth) for f, (_, truth) in pairs if f])
            minutes = to_seconds(sum(len(cepstra) for _, cepstra in examples[:count])) / 60
            rows.append([voice, f"{minutes:.0f}", *accuracy(errors)])
    columns = ["Festival voice", "minutes", *ACCURACY]
    return Table("Phone boundaries against Festival's own times", columns, rows)


def transcripts(source: Products, folder: Path) -> Table:
    recordings = source.recordings()
    faults = spoil({r.id: r.text for r in recordings if r.role != "test"}, FAULTY_SHARE, seed=7)
    texts = {r.id: r.text for r in recordings} | {name: text for name, (_, text) in faults.items()}
    copy_audio(source, recordings, folder)
    held_out = [r.id for r in recordings if r.role == "test"]
    spoilt = voice_of(folder, source.front_end().code, texts, held_out)
    voicebuild.build(folder, until="label", jobs=1)
    flagged = {problem.id for problem in spoilt.problems() if problem.kind == "wrong-transcript"}
    rows = []
    for kind in ("swapped", "added", "missing", "untouched"):
        found = [name in flagged for name in texts if faults.get(name, ["untouched"])[0] == kind]
        rows.append([kind, str(len(found)), str(sum(found)), percent(found)])
    return Table("Wrong transcripts", ["text", "given", "flagged", "%"], rows)


def chapters(source: Products, folder: Path) -> Table:
    """Each chapter's first sentence is missing from its text, and its 20th from its audio."""
    store, timed = source.tracks(), {u.id: u for u in source.utterances("label")}
    held_out = [r for r in source.recordings() if r.role == "test"]
    training = [r for r in source.recordings() if r.role != "test" and r.id in timed]
    numbers = np.cumsum([r.seconds + 1 / 3 for r in training]) // CHAPTER_S
    texts, truth, unread = {r.id: r.text for r in held_out}, {}, []
    copy_audio(source, held_out, folder)
    for number, group in groupby(zip(numbers, training, strict=True), key=lambda pair: pair[0]):
        name, written = f"chapter{number:.0f}", [recording for _, recording in group]
        read = written[:19] + written[20:]
        samples, starts = join([store.audio(r.id) for r in read], store.sample_rate, int(number))
        write_wav(folder / "wav" / f"{name}.wav", samples, store.sample_rate)
        # Prompts need not end as the sentences of a book do.
        prose = {r.id: re.sub(r"(?<![.?!])$", ".", r.text.rstrip(",;:")) for r in written}
        texts[name] = " ".join(prose[r.id] for r in written[1:])
        unread += [prose[r.id] for r in written[19:20]]
        truth[name] = []
        for recording, start_s in zip(read, starts, strict=True):
            spans = list(timed[recording.id].spans())
            speech_s = (start_s + to_seconds(spans[0][2]), start_s + to_seconds(spans[-1][1]))
            truth[name].append((prose[recording.id], *speech_s))
    joined = voice_of(folder, source.front_end().code, texts, [r.id for r in held_out])
    voicebuild.build(folder, until="split", jobs=1)
    right, problems = [], joined.problems("split")
    for name, said in truth.items():
        cuts = [r for r in joined.recordings() if r.id.startswith(f"{name}_")]
        right += rightly_cut(folder / "wav" / f"{name}.wav", said, cuts, folder)[1:]
    skips = " ".join(p.reason for p in problems if p.kind == "unread-sentence")
    headings = [p for p in problems if p.kind == "unscripted-speech" and "from 0:00" in p.reason]
    rows = [
        ["sentences cut in the right pauses", str(len(right)), str(sum(right))],
        ["headings reported", str(len(truth)), str(len(headings))],
        ["skipped sentences reported", str(len(unread)), str(sum(t[:20] in skips for t in unread))],
    ]
    note = f"The split stage took {joined.stage_seconds()['split']:.0f} s on one core."
    return Table("Long recordings", ["", "given", "found"], rows, note)


def main() -> None:
    trials: dict[str, Callable[[Products, Path], Table]]
    trials = {trial.__name__: trial for trial in (boundaries, transcripts, chapters)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trial", choices=["people", *trials])
    parser.add_argument("voice", type=Path)
    parser.add_argument("--keep", type=Path)
    parser.add_argument("--labelled", type=Path)
    parser.add_argument("--rename", nargs="+", default=[], metavar="OLD=NEW")
    parser.add_argument("--part", choices=PARTS, default="score")
    arguments = parser.parse_args()
    if arguments.trial == "people" and not arguments.labelled:
        parser.error("people needs --labelled")
    names = dict(pair.rsplit("=", 1) for pair in arguments.rename)
    trials["people"] = partial(people, arguments.labelled, names, arguments.part)
    with tempfile.TemporaryDirectory() as scratch:
        folder = (arguments.keep or Path(scratch, "voice")).absolute()
        source = Products(VoiceDirectory.open(arguments.voice))
        print(trials[arguments.trial](source, folder).plain())


if __name__ == "__main__":
    main()
