"""What the benchmarks share: the corpora, the neutral scorer and `vb` itself."""

import json
import subprocess
import sys
from pathlib import Path

SHARED = Path(__file__).resolve().parents[2] / "shared"
VB = (sys.executable, "-m", "voicebuild")


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def corpus(name: str) -> Path:
    """The folder of en, cs, ru or es."""
    return Path(output_of(SHARED / "corpora/get", name).strip())


def score(prompts: Path, natural: Path, synthetic: Path, *flags: str) -> dict[str, float]:
    """The yardstick's figures; the flags are --wer and --mos."""
    return json.loads(output_of(SHARED / "yardstick/score", prompts, natural, synthetic, *flags))
