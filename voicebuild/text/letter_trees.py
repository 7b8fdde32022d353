"""Trees that read a word's letters: one kind gives each letter's phones, the other the stress.

They follow Black, Lenzo and Pagel (1998), "Issues in building general letter to sound rules",
but ask about sets of letters and the phones so far. They are kept packed and walked a word at
a time, since a voice meets few unknown words and must not spend its start-up on them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from voicebuild.state import State
from voicebuild.text.rewrite import EDGE
from voicebuild.utterance.pronunciation import Phoneme, Pronunciation
from voicebuild.utterance.structure import Stress

# Festival pads a word with one "#" at each end; further out a feature is "0".
BEYOND = "0"
OFFSETS = (-1, 1, -2, 2, -3, 3, -4, 4, -5, 5)
HISTORY = 3  # how many of the phones so far the letter trees see
NO_HISTORY = (EDGE, BEYOND, BEYOND)
ENDING, BEGINNING = 5, 4  # how many letters at each end of the word the stress trees see
MAX_COUNT = 9  # counts are symbols to the trees, so larger ones share this
LEAF = -1
CERTAIN = 10_000  # stress scores are whole numbers, which Python and Scheme compare alike


@dataclass(frozen=True, eq=False)
class PackedTrees:
    """Nodes in preorder, so that a question's "yes" branch is the next node."""

    symbols: tuple[str, ...]
    columns: np.ndarray  # what each node asks about, or LEAF
    subsets: np.ndarray  # each node's row of `members`
    members: np.ndarray  # (subsets, bytes): a bit for each symbol that answers "yes"
    targets: np.ndarray  # the node of the "no" branch, or a leaf's value

    @cached_property
    def _codes(self) -> dict[str, int]:
        return {symbol: code for code, symbol in enumerate(self.symbols)}

    def walk(self, node: int, row: Sequence[str]) -> int:
        columns, members, targets = self.columns.data, self.members.data, self.targets.data
        subsets = self.subsets.data
        while (column := columns[node]) != LEAF:
            code = self._codes.get(row[column])
            is_member = code is not None and members[subsets[node], code >> 3] >> (code & 7) & 1
            node = node + 1 if is_member else targets[node]
        return targets[node]

    def to_state(self) -> State:
        return {
            "symbols": self.symbols,
            "columns": self.columns,
            "subsets": self.subsets.astype(np.min_scalar_type(len(self.members))),
            "members": self.members,
            "targets": self.targets,
        }

    @classmethod
    def from_state(cls, state: State, width: int, roots: Sequence[int]) -> "PackedTrees":
        symbols = tuple(map(str, state["symbols"]))
        columns = np.ascontiguousarray(state["columns"], np.int8)
        members = np.ascontiguousarray(state["members"], np.uint8)
        targets = np.ascontiguousarray(state["targets"], np.int32)
        nodes = len(columns)
        subsets = np.ascontiguousarray(state["subsets"], np.int32)
        shapes = (columns.shape, subsets.shape, targets.shape, members.shape[1:])
        if shapes != ((nodes,), (nodes,), (nodes,), ((len(symbols) + 7) // 8,)):
            raise ValueError("the letter trees' arrays do not agree")
        asks = np.flatnonzero(columns != LEAF)
        if (
            ((columns < LEAF) | (columns >= width)).any()
            or ((targets[asks] <= asks) | (targets[asks] >= nodes)).any()
            or ((subsets < 0) | (subsets >= len(members))).any()
            or not all(0 <= root < nodes for root in roots)
        ):
            raise ValueError("a letter tree points outside itself")
        reached = np.concatenate([roots, asks + 1, targets[asks]]).astype(np.int64)
        if (np.bincount(reached) > 1).any():  # an export would copy a shared branch without end
            raise ValueError("the letter trees share a branch")
        return cls(symbols, columns, subsets, members, targets)


@dataclass(frozen=True)
class LetterTrees:
    trees: PackedTrees
    roots: dict[str, int]
    sounds: tuple[Pronunciation, ...]  # what the leaves' values stand for

    def predict(self, word: str) -> list[Pronunciation]:
        """Each letter's phones. A letter without a tree stands for itself."""
        sounds = []
        history: Sequence[str] = NO_HISTORY
        for letter, row in zip(word, letter_contexts(word), strict=True):
            if letter in self.roots:
                sounds.append(self.sounds[self.trees.walk(self.roots[letter], [*row, *history])])
                history = history_after(sounds[-1], history)
            else:
                sounds.append(Pronunciation([Phoneme(letter)]))
        return sounds

    def to_state(self) -> State:
        sounds = [sound.to_state() for sound in self.sounds]
        return {"trees": self.trees.to_state(), "roots": self.roots, "sounds": sounds}

    @classmethod
    def from_state(cls, state: State) -> "LetterTrees":
        roots = {letter: int(root) for letter, root in state["roots"].items()}
        trees = PackedTrees.from_state(state["trees"], len(OFFSETS) + HISTORY, list(roots.values()))
        sounds = tuple(map(Pronunciation.from_state, state["sounds"]))
        values = trees.targets[trees.columns == LEAF]
        if ((values < 0) | (values >= len(sounds))).any():
            raise ValueError("a letter tree gives a sound that is not listed")
        return cls(trees, roots, sounds)


@dataclass(frozen=True)
class StressTrees:
    """One tree scores each letter that can bear stress, and the highest score wins. Another
    gives secondary stress wherever that is more likely than not."""

    trees: PackedTrees
    bearers: frozenset[str]
    secondary_root: int = 0  # 0 if there is no such tree

    def predict(self, word: str) -> dict[int, Stress]:
        """By the letters' places. The first of equals takes the primary stress."""
        rows, root, walk = stress_contexts(word, self.bearers), self.secondary_root, self.trees.walk
        marks = {at: Stress.SECONDARY for at in rows if root and walk(root, rows[at]) > CERTAIN / 2}
        if rows:
            marks[max(rows, key=lambda at: walk(0, rows[at]))] = Stress.PRIMARY
        return marks

    def to_state(self) -> State:
        trees, root = self.trees.to_state(), self.secondary_root
        return {"trees": trees, "bearers": sorted(self.bearers), "secondary_root": root}

    @classmethod
    def from_state(cls, state: State) -> "StressTrees":
        width = len(stress_contexts("a", frozenset("a"))[0])
        root = int(state.get("secondary_root", 0))
        trees = PackedTrees.from_state(state["trees"], width, list({0, root}))
        return cls(trees, frozenset(map(str, state["bearers"])), root)


def festival_names(sound: Pronunciation) -> list[str]:
    """The phones as Festival's trees write them, a stressed vowel as ae1."""
    return [f"{name}{int(stress) or ''}{tone and '_'}{tone}" for name, stress, tone, *_ in sound]


def history_after(sound: Pronunciation, history: Sequence[str]) -> Sequence[str]:
    """The latest phones, the last first."""
    return (*festival_names(sound)[::-1], *history)[:HISTORY]


def letter_contexts(word: str) -> list[list[str]]:
    """For each letter, its neighbours at `OFFSETS`."""
    margin = [BEYOND] * (max(OFFSETS) - 1)
    padded = [*margin, EDGE, *word, EDGE, *margin]
    return [[padded[at + max(OFFSETS) + offset] for offset in OFFSETS] for at in range(len(word))]


def stress_contexts(word: str, bearers: frozenset[str]) -> dict[int, list[str]]:
    """For each letter that can bear stress: its neighbours, itself, the next such letter, how
    many come before and after it, and the word's ending and beginning."""
    places = [at for at, letter in enumerate(word) if letter in bearers]
    neighbours = letter_contexts(word)
    ends = [*word[::-1].ljust(ENDING, EDGE)[:ENDING], *word.ljust(BEGINNING, EDGE)[:BEGINNING]]
    following = [*(word[at] for at in places[1:]), EDGE]
    return {
        at: [
            *neighbours[at],
            word[at],
            following[rank],
            str(min(rank, MAX_COUNT)),
            str(min(len(places) - 1 - rank, MAX_COUNT)),
            *ends,
        ]
        for rank, at in enumerate(places)
    }
