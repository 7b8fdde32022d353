"""Keeping what an earlier build learnt, while the corpus has barely changed.

A memo is written only when its model is learnt from scratch, and each later corpus is compared
with that one. So small changes add up, and a build that is killed and resumed decides alike.
"""

import logging
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from voicebuild.corpus.manifest import Recording
from voicebuild.formats.archive import DamagedArchiveError, read_archive, write_archive
from voicebuild.formats.files import value_digest
from voicebuild.state import State

log = logging.getLogger(__name__)

MOST_CHANGE = 0.05  # of the utterances that a model learnt from; so few hardly move it


@dataclass
class Carryover:
    """One stage's memos. With `afresh`, only those serve that learning again would reproduce."""

    folder: Path
    recordings: Sequence[Recording]
    afresh: bool = False
    carried: list[str] = field(default_factory=list)  # the models that came from other data

    def memo(self, name: str, key: Any, sources: Mapping[str, str]) -> "Memo":
        """`sources` has a digest of each utterance to learn from; `key` is all else that counts."""
        return Memo(self, name, value_digest(key), [[*pair] for pair in sources.items()])

    def roles(self) -> State:
        return {
            "training": [r.digest for r in self.recordings if not r.held_out],
            "held_out": [value_digest([r.digest, r.text]) for r in self.recordings if r.held_out],
        }


@dataclass
class Memo:
    carryover: Carryover
    name: str
    key: str
    sources: list[list[str]]
    identity: str = ""  # of the model that was recalled or stored

    @property
    def is_carried(self) -> bool:
        """Whether the model that was recalled learnt from other sources than these."""
        return self.name in self.carryover.carried

    def recall(
        self, still_fits: Callable[[State], bool] = bool, most_change: float = MOST_CHANGE
    ) -> State | None:
        """The stored model, or None if it must be learnt again."""
        stored = read_memo(self.carryover.folder, self.name)
        if stored is None or stored["key"] != self.key:
            return None
        if stored["sources"] != self.sources:
            change = _changed_share(stored["sources"], self.sources)
            if why := self._why_outdated(stored, change > most_change, still_fits):
                message = "%s: learnt again, with %.1f %% of its data changed: %s"
                log.info(message, self.name, 100 * change, why)
                return None
            log.info("%s: carried over, with %.1f %% of its data changed", self.name, 100 * change)
            self.carryover.carried.append(self.name)
        self.identity = stored["identity"]
        return dict(stored["value"])

    def _why_outdated(
        self, stored: State, has_changed_much: bool, still_fits: Callable[[State], bool]
    ) -> str:
        if self.carryover.afresh:
            return "the build is afresh"
        if has_changed_much:
            return "that is too much to carry it over"
        if _may_have_heard_held_out(stored["roles"], self.carryover.roles()):
            return "it may have heard a sentence that is now held out"
        return "" if still_fits(stored["value"]) else "it does not suit the new data"

    def store(self, value: State) -> None:
        """Of a model that was learnt from scratch."""
        self.identity = value_digest([self.key, self.sources])
        basis = {"key": self.key, "sources": self.sources, "roles": self.carryover.roles()}
        path = self.carryover.folder / f"{self.name}.vb"
        write_archive(path, basis | {"identity": self.identity, "value": value})


def read_memo(folder: Path, name: str) -> State | None:
    """What `Memo.store` wrote, unless it is gone or damaged."""
    with suppress(FileNotFoundError, DamagedArchiveError):
        stored = read_archive(folder / f"{name}.vb", max_document_bytes=2**31)
        return stored if "identity" in stored else None
    return None


def _changed_share(then: list[list[str]], now: list[list[str]]) -> float:
    """An utterance that was altered or replaced counts once."""
    old, new = set(map(tuple, then)), set(map(tuple, now))
    return max(len(old - new), len(new - old)) / max(len(old), 1)


def _may_have_heard_held_out(then: State, now: State) -> bool:
    """A recording that left training may be among the newly held out, under any name or format."""
    left = set(then["training"]) - set(now["training"])
    return bool(left and set(now["held_out"]) - set(then["held_out"]))
