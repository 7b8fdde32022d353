"""Feed damaged transcripts and recordings to the corpus readers. A traceback is a bug.

usage: python scripts/fuzz_corpus.py [ROUNDS [SEED]]
"""

import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from tests.corpus.mutations import fuzz_audio, fuzz_transcripts


def main(rounds: int = 10_000, seed: int = 1) -> None:
    for fuzz in (fuzz_transcripts, fuzz_audio):
        with tempfile.TemporaryDirectory() as folder:
            read = fuzz(Path(folder), rounds, seed)
        print(f"{fuzz.__name__}: {read} read, {rounds - read} refused with a message")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]))
