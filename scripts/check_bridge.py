"""Read every file that festvox_bridge knows under a Festvox directory, write it and read it again.

Usage: python scripts/check_bridge.py DIR
"""

import sys
from collections import Counter
from pathlib import Path

import numpy as np

from festvox_bridge import sexpr, track, utt, wagon, xlabel
from festvox_bridge.errors import FormatError


def scheme_survives(path: Path) -> bool:
    text = "\n".join(map(sexpr.format_sexpr, sexpr.read_sexprs(path)))
    return text == "\n".join(map(sexpr.format_sexpr, sexpr.parse_sexprs(text)))


def tree_survives(path: Path) -> bool:
    """A `.tree` file holds one tree, or a list of them for Festival to load."""
    match sexpr.read_sexprs(path):
        case [["set!", _, ["quote", [[str(), [_, *_]], *_] as named]]]:
            trees = [wagon.tree_from_sexpr(tree) for _, tree in named]
        case _:
            trees = [wagon.read_tree(path)]
    return all(wagon.parse_tree(wagon.format_tree(tree)) == tree for tree in trees)


def description_survives(path: Path) -> bool:
    fields = wagon.read_description(path)
    return wagon.parse_description(wagon.format_description(fields)) == fields


def labels_survive(path: Path) -> bool:
    labels = xlabel.read_xlabel(path)
    return xlabel.parse_xlabel(xlabel.format_xlabel(labels)) == labels


def track_survives(path: Path) -> bool:
    frames = track.read_track(path)
    return np.array_equal(track.parse_track(track.format_track(frames)).values, frames.values)


def utterance_survives(path: Path) -> bool:
    content = utt.format_utt(utt.read_utt(path))
    return utt.format_utt(utt.parse_utt(content)) == content


CHECKS = {
    ".scm": scheme_survives,
    ".tree": tree_survives,
    ".desc": description_survives,
    ".lab": labels_survive,
    ".mcep": track_survives,
    ".f0": track_survives,
    ".utt": utterance_survives,
}


def main(folder: Path) -> int:
    passed: Counter[str] = Counter()
    failures = []
    for path in sorted(path for path in folder.rglob("*") if path.suffix in CHECKS):
        try:
            if CHECKS[path.suffix](path):
                passed[path.suffix] += 1
            else:
                failures.append(f"{path}: changed by being written again")
        except FormatError as error:
            failures.append(f"{path}: {error.cause}")
    print(
        *failures, *(f"{count} {suffix} files pass" for suffix, count in passed.items()), sep="\n"
    )
    return 1 if failures or not passed else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
