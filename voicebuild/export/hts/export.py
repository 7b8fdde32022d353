"""The aligned corpus as HTS, Merlin and nnmnkwii take it: labels, questions and audio."""

from collections.abc import Iterable, Iterator

from voicebuild.corpus.hts_names import phone_names
from voicebuild.dsp.clock import SHIFT_S
from voicebuild.export.corpus_folder import CorpusFolder, File, wav_files
from voicebuild.export.hts.labels import Labeller
from voicebuild.export.hts.questions import questions
from voicebuild.export.request import Exported, Request
from voicebuild.utterance.structure import Utterance

_TICKS_PER_FRAME = round(SHIFT_S * 10**7)  # HTK counts in 100 ns


def export(request: Request) -> Exported:
    products = request.products
    utterances, phoneset = products.utterances("prosody"), products.phoneset()
    held_out = {row.id for row in products.recordings() if row.held_out}
    training = [utterance for utterance in utterances if utterance.id not in held_out]
    names = phone_names(phoneset.phones)
    labeller = Labeller(phoneset, names, any(s.tone for u in training for s in u.syllables))
    lists = {
        "questions.hed": questions(labeller, training, continuous=False),
        "questions_dnn.hed": questions(labeller, training, continuous=True),
        "phones.txt": "".join(f"{name}\t{phone}\n" for phone, name in names.items()),
        "train.list": "".join(f"{utterance.id}\n" for utterance in training),
        "test.list": "".join(f"{u.id}\n" for u in utterances if u.id in held_out),
    }

    def derived() -> Iterator[File]:
        yield from ((name, text.encode()) for name, text in lists.items())
        for utterance in utterances:
            phones = (names[segment.name] for segment in utterance.segments)
            yield f"labels/{utterance.id}.lab", _timed(utterance, labeller.labels(utterance))
            yield f"mono/{utterance.id}.lab", _timed(utterance, phones)

    folder = CorpusFolder(request.destination, "hts", request.force)
    notes = [f"Wrote labels and questions for {len(utterances):,} recordings."]
    if renamed := sum(name != phone for phone, name in names.items()):
        notes.append(f"The labels have other names for {renamed} of the phones: see phones.txt.")
    notes += folder.write(derived, wav_files(utterances, products.tracks()))
    return Exported(request.destination, notes)


def _timed(utterance: Utterance, labels: Iterable[str]) -> bytes:
    return "".join(
        f"{start * _TICKS_PER_FRAME} {end * _TICKS_PER_FRAME} {label}\n"
        for (_, start, end), label in zip(utterance.spans(), labels, strict=True)
    ).encode()
