"""Cut long recordings into their sentences, and pass the others through."""

import logging
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import accumulate
from pathlib import Path

from voicebuild.align.cache import CepstraCache
from voicebuild.align.chapters import TRAINING_MINUTES, Chapter, Cuts, cut_chapter, train_follower
from voicebuild.align.following import Follower
from voicebuild.align.numbering import Numbered, numbered
from voicebuild.align.selection import training_sample
from voicebuild.align.training import Example
from voicebuild.corpus.copies import hold_out_copies, plain_words
from voicebuild.corpus.exclusions import EXCLUDED, cut_from, unknown_exclusions
from voicebuild.corpus.manifest import Problem, Recording, minutes_and_seconds
from voicebuild.corpus.memory import recall, remember
from voicebuild.corpus.roles import LONG_RECORDING_S, is_held_out_line, role_of
from voicebuild.dsp.clock import to_seconds
from voicebuild.formats.audio import as_mono_wav
from voicebuild.formats.files import file_digest, write_bytes
from voicebuild.parallel import batches, parallel_map
from voicebuild.text.frontend import FrontEnd
from voicebuild.utterance.phoneset import PhoneSet
from voicebuild.utterance.structure import Utterance

log = logging.getLogger(__name__)

SAMPLE_RATE = 16_000
_SHORT_TRAINING_MINUTES = 5
_TEACHING_CHAPTERS = 6
_CHAPTERS_AT_ONCE = 8


def sentences_to_follow(front_end: FrontEnd, recordings: Sequence[Recording]) -> list[Utterance]:
    """All that a `Splitter` needs of the texts: each sentence, under its recording's id."""
    if not any(map(_is_long, recordings)):
        return []
    sentences = []
    for recording in recordings:
        texts = front_end.sentences([recording.text]) if _is_long(recording) else [recording.text]
        for utterance, _ in map(front_end.analyse, texts):
            utterance.id = recording.id
            sentences += [utterance] if utterance.words else []
    return sentences


@dataclass
class Splitter:
    recordings: Sequence[Recording]
    sentences: Sequence[Utterance]
    phoneset: PhoneSet
    cache: CepstraCache
    out: Path  # where the sentences' audio is written
    home: str  # where that folder will be, from the voice directory
    has_test_list: bool  # then no sentence is held out by its number
    memory: Path  # of the sentences' numbers and cuts
    problems: list[Problem] = field(default_factory=list)
    excluded: Collection[str] = ()  # ids, of which those of sentences are heeded here
    unused: list[Recording] = field(default_factory=list)  # sentences excluded or not heard

    def split(self) -> list[Recording]:
        """The recordings, with each long one's sentences in its place."""
        long = list(filter(_is_long, self.recordings))
        pieces = self._pieces(long) if long else {}
        self.cache.keep_only(self.recordings if long else [])
        found = [piece for whole in self.recordings for piece in pieces.get(whole.id, [whole])]
        if long:
            remember(self.memory, self._numbered)
            found, copies = hold_out_copies(self._without_excluded(found), self._locate)
            self.problems += copies
        return found

    def _without_excluded(self, found: list[Recording]) -> list[Recording]:
        dropped = [recording for recording in found if recording.id in self.excluded]
        self.unused += dropped
        self.problems += [
            Problem(r.id, EXCLUDED.kind, EXCLUDED.reason, EXCLUDED.remedy, True) for r in dropped
        ]
        known = {recording.id for recording in (*self.unused, *self.recordings)}
        wholes = {recording.id for recording in filter(_is_long, self.recordings)}
        if unknown := [n for n in self.excluded if n not in known and cut_from(n) in wholes]:
            self.problems.append(unknown_exclusions(unknown))
        return [recording for recording in found if recording.id not in self.excluded]

    def _locate(self, recording: Recording) -> Path:
        return (
            self.out / f"{recording.id}.wav"
            if recording.cut_from
            else self.cache.root / recording.audio
        )

    @cached_property
    def _numbered(self) -> dict[str, list[Numbered]]:
        """For each long recording, a row for each sentence."""
        known = recall(self.memory, lambda rows: [Numbered(*row) for row in rows])
        for recording in filter(_is_long, self.recordings):
            texts = [plain_words(u.text) for u in self.sentences if u.id == recording.id]
            known[recording.id] = numbered(texts, known.get(recording.id, []))
        return known

    @cached_property
    def _taken(self) -> set[str]:
        return {recording.id.casefold() for recording in self.recordings}

    def _pieces(self, long: Sequence[Recording]) -> dict[str, list[Recording]]:
        follower = self._follower(long)
        pieces: dict[str, list[Recording]] = {recording.id: [] for recording in long}
        for batch in batches(long, _CHAPTERS_AT_ONCE):
            chapters = self._chapters(batch)
            jobs = [
                (
                    self.cache.root / recording.audio,
                    recording.digest,
                    chapter,
                    self._numbered[recording.id],
                )
                for recording, chapter in zip(batch, chapters, strict=True)
            ]
            work = partial(_cut_and_write, follower, self.out)
            found = parallel_map(work, jobs, "cutting")
            for recording, chapter, (cuts, rows) in zip(batch, chapters, found, strict=True):
                self._numbered[recording.id] = rows
                pieces[recording.id] = self._sentences(recording, chapter, cuts)
                self._report(recording, chapter, cuts)
        return pieces

    def _follower(self, long: Sequence[Recording]) -> Follower | None:
        training = [r for r in self.recordings if not r.held_out]
        short = [recording for recording in training if not _is_long(recording)]
        teachers = [recording for recording in long if not recording.held_out]
        # Where most of the corpus is cut already, it is teacher enough.
        needed_s = max(60.0 * _SHORT_TRAINING_MINUTES, sum(r.seconds for r in teachers))
        if sum(recording.seconds for recording in short) >= needed_s:
            teachers = []
        teachers = sorted(teachers, key=lambda recording: -recording.seconds)
        chapters = self._chapters(teachers[: _teachers_needed(teachers)])
        chapters = [chapter for chapter in chapters if chapter.sentences]
        return train_follower(chapters, self._examples(short), self.phoneset)

    def _examples(self, short: Sequence[Recording]) -> list[Example]:
        by_id = {recording.id: recording for recording in short}
        utterances = {sentence.id: sentence for sentence in self.sentences if sentence.id in by_id}
        seconds = {name: recording.seconds for name, recording in by_id.items()}
        sample = training_sample(utterances.values(), seconds, _SHORT_TRAINING_MINUTES)
        return [(utterances[name], self.cache[by_id[name]]) for name in sample]

    def _chapters(self, recordings: Sequence[Recording]) -> list[Chapter]:
        chapters = []
        heard = parallel_map(self.cache.__getitem__, recordings, "listening")
        for recording, cepstra in zip(recordings, heard, strict=True):
            sentences = [replace(u) for u in self.sentences if u.id == recording.id]
            held_out = []
            for (number, *_), sentence in zip(self._numbered[recording.id], sentences, strict=True):
                sentence.id = self._sentence_id(recording, number)
                by_rule = is_held_out_line(number) and not self.has_test_list
                held_out.append(recording.held_out or by_rule)
            chapters.append(Chapter(sentences, held_out, cepstra))
        return chapters

    def _sentence_id(self, recording: Recording, number: int) -> str:
        name = f"{recording.id}_{number:04d}"
        while name.casefold() in self._taken:
            name += "_"
        return name

    def _sentences(self, recording: Recording, chapter: Chapter, cuts: Cuts) -> list[Recording]:
        sentences = []
        for index, (start, end) in cuts.sentences.items():
            sentence = chapter.sentences[index]
            file = f"{sentence.id}.wav"
            sentences.append(
                Recording(
                    sentence.id,
                    sentence.text,
                    f"{self.home}/{file}",
                    file_digest(self.out / file),
                    to_seconds(end - start),
                    recording.sample_rate,
                    role_of(sentence.id, chapter.held_out[index]),
                    recording.id,
                    to_seconds(start),
                )
            )
        return sentences

    def _report(self, recording: Recording, chapter: Chapter, cuts: Cuts) -> None:
        found, given = len(cuts.sentences), len(chapter.sentences)
        level = logging.INFO if found > 0.9 * given else logging.WARNING
        log.log(level, "%s: found %d of its %d sentences", recording.id, found, given)
        if not found:
            reason = "no sentence of the text was found in this long recording"
            remedy = "Check that the text belongs to it and is in the voice's language."
            self.problems.append(Problem(recording.id, "unsplit-recording", reason, remedy, True))
            return
        done = 0
        for index, sentence in enumerate(chapter.sentences):
            if index in cuts.sentences:
                done = cuts.sentences[index][1]
                continue
            reason = f'"{sentence.text}" was not heard in {recording.id}, near {_clock(done)}'
            remedy = "If it is said in other words, correct the text."
            self.problems.append(Problem(sentence.id, "unread-sentence", reason, remedy, True))
            later = (to_seconds(start) for n, (start, _) in cuts.sentences.items() if n > index)
            start_s = to_seconds(done)
            gap_s = max(0.0, min(later, default=recording.seconds) - start_s)
            place = replace(recording, cut_from=recording.id, start_s=start_s, seconds=gap_s)
            self.unused.append(replace(place, id=sentence.id, text=sentence.text))
        for start, end in cuts.unscripted:
            reason = f"the sound from {_clock(start)} to {_clock(end)} is not in the text; cut out"
            remedy = "If it is speech that the voice should learn from, add its words to the text."
            self.problems.append(Problem(recording.id, "unscripted-speech", reason, remedy))


def _is_long(recording: Recording) -> bool:
    return recording.seconds > LONG_RECORDING_S


def _teachers_needed(longest_first: Sequence[Recording]) -> int:
    """Several readings guard against one with the wrong text; short ones need more."""
    seconds = accumulate(recording.seconds for recording in longest_first)
    return max(_TEACHING_CHAPTERS, 1 + sum(total < 60 * TRAINING_MINUTES for total in seconds))


def _cut_and_write(
    follower: Follower | None, folder: Path, job: tuple[Path, str, Chapter, list[Numbered]]
) -> tuple[Cuts, list[Numbered]]:
    audio, digest, chapter, rows = job
    cuts = cut_chapter(follower, chapter) if follower and chapter.sentences else Cuts({}, [])
    for index, found in cuts.sentences.items():
        row = rows[index] = rows[index].steadied(digest, (int(found[0]), int(found[1])))
        cuts.sentences[index] = row.start, row.end
        wav = as_mono_wav(audio, (to_seconds(row.start), to_seconds(row.end)))
        write_bytes(folder / f"{chapter.sentences[index].id}.wav", wav)
    return cuts, rows


def _clock(frame: int) -> str:
    return minutes_and_seconds(to_seconds(frame))
