"""Reading a corpus's transcripts, each only once while nothing that it depends on changes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from pathlib import Path

from voicebuild.formats.archive import read_archive, state_digest
from voicebuild.formats.cache import Key, read_cached, write_cached
from voicebuild.formats.files import file_digest
from voicebuild.languages import espeak
from voicebuild.parallel import batches, parallel_map
from voicebuild.state import State
from voicebuild.text.compile.entries import USERS_LEXICON, with_first
from voicebuild.text.frontend import FrontEnd
from voicebuild.text.lexicon import Lexicon, split_headword
from voicebuild.text.settings import VERSION
from voicebuild.utterance.pronunciation import Pronunciation
from voicebuild.utterance.storage import encode_utterance

Read = tuple[str, list[str]]  # the encoded utterance, and what could not be said

_BATCH = 100


def read_transcripts(
    front_end_file: Path, texts: Mapping[str, str], cache_file: Path, afresh: bool = False
) -> dict[str, Read]:
    """By id. Earlier readings outlast any change to the user's lexicon that they never met."""
    key, entries = _fingerprint(read_archive(front_end_file))
    kept = None if afresh else read_cached(cache_file, key)
    rows, asked = (kept["rows"], set(kept["asked"])) if kept else ({}, set())
    changed = set(entries).symmetric_difference(kept["entries"] if kept else ())
    if any(split_headword(line.partition("\t")[0])[0] in asked for line in changed):
        rows, asked = {}, set()
    rows = {name: row for name, row in rows.items() if texts.get(name) == row[0]}
    new = batches([pair for pair in texts.items() if pair[0] not in rows], _BATCH)
    work = partial(_read_batch, front_end_file, file_digest(front_end_file))
    for found, words in parallel_map(work, new, "reading the transcripts"):
        rows |= found
        asked |= words
    _watched.cache_clear()
    if new:
        write_cached(cache_file, key, {"rows": rows, "asked": sorted(asked), "entries": entries})
    return {name: (rows[name][1], rows[name][2]) for name in texts}


def _fingerprint(front_end: State) -> tuple[Key, list[str]]:
    """A key for all but the user's lexicon, and that lexicon's lines."""
    own = [Lexicon.from_state(s) for s in front_end["lexicons"] if s["source"] == USERS_LEXICON]
    others = [state for state in front_end["lexicons"] if state["source"] != USERS_LEXICON]
    lines = [line.decode() for lexicon in own for line in lexicon.lines.splitlines()]
    key: Key = [VERSION, state_digest(front_end | {"lexicons": others})]
    if front_end.get("espeak"):  # which reads the words that no lexicon has
        key.append(espeak.version())
    return key, lines


@dataclass(frozen=True)
class _Watcher(Lexicon):
    """An empty lexicon that notes each word that it is asked for."""

    asked: set[str] = field(default_factory=set)

    def lookup(self, word: str, pos: str = "") -> list[Pronunciation]:
        self.asked.add(word)
        return []


@lru_cache(1)
def _watched(file: Path, digest: str) -> tuple[FrontEnd, _Watcher]:
    """A process loads it once for all its batches; `digest` tells a new file from the last."""
    front_end, watcher = FrontEnd.from_state(read_archive(file)), _Watcher("", b"")
    return with_first(front_end, watcher), watcher


def _read_batch(
    file: Path, digest: str, texts: Sequence[tuple[str, str]]
) -> tuple[dict[str, tuple[str, str, list[str]]], set[str]]:
    (front_end, watcher), rows = _watched(file, digest), {}
    for name, text in texts:
        utterance, unsaid = front_end.analyse(text)
        utterance.id = name
        rows[name] = text, encode_utterance(utterance), unsaid
    return rows, watcher.asked
