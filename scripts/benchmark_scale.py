"""Build from perturbed copies of slt, and print how time and memory grow. 22 make twenty hours.

usage: python scripts/benchmark_scale.py WORK [TIMES]...      (1 3 22 unless given)
"""

import shutil
import sys
from pathlib import Path

import numpy as np
import soundfile
import soxr
from measuring import measure, stage_times
from yardstick import VB, corpus

from voicebuild.directory.paths import VoiceDirectory
from voicebuild.directory.products import Products
from voicebuild.directory.settings_file import write_settings
from voicebuild.formats.prompts import Prompt, read_prompts, write_prompts


def enlarge(source: Path, directory: VoiceDirectory, times: int) -> None:
    """Each copy has its own speed, level and faint noise; copies of held-out lines stay so."""
    random = np.random.default_rng(0)
    directory.wav.mkdir(parents=True)
    write_settings(directory.settings_file, {"name": "large"})
    for path in (directory.prompts, directory.test_prompts):
        prompts = read_prompts(source / "etc" / path.name)
        write_prompts(path, [Prompt(f"{p.id}_{n}", p.text) for n in range(times) for p in prompts])
    for path in sorted((source / "wav").iterdir()):
        samples, rate = soundfile.read(path)
        for copy in range(times):
            changed = soxr.resample(samples, rate * random.uniform(0.96, 1.04), rate)
            changed = changed * random.uniform(0.6, 1) + random.normal(0, 1e-4, len(changed))
            soundfile.write(directory.wav / f"{path.stem}_{copy}.wav", changed, rate)


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for times in map(int, sys.argv[2:] or (1, 3, 22)):
        directory = VoiceDirectory(Path(sys.argv[1]).absolute() / f"slt_x{times}")
        shutil.rmtree(directory.root, ignore_errors=True)
        enlarge(corpus("en"), directory, times)
        cost = measure(*VB, "build", directory.root, "--jobs", "2")
        size = directory.voice_file.stat().st_size / 2**20
        hours = sum(recording.seconds for recording in Products(directory).recordings()) / 3600
        print(f"{times} times, {hours:.1f} h: {cost}; a voice of {size:.0f} MB")
        print(stage_times(directory.root), flush=True)
        shutil.rmtree(directory.root)


if __name__ == "__main__":
    main()
