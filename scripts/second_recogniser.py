"""Whisper's word errors on folders of speech, as a check on the yardstick's own recogniser.

usage: second_recogniser.py PROMPTS FOLDER...      with the Python of the yardstick's environment
"""

import re
import sys
from pathlib import Path

import jiwer
import soundfile
import soxr
import torch
from transformers import WhisperForConditionalGeneration, WhisperProcessor

MODEL = "openai/whisper-base"
RATE = 16_000


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    listing, *folders = map(Path, sys.argv[1:])
    prompts = dict(re.findall(r'\(\s*(\S+)\s*"(.*)"\s*\)', listing.read_text(encoding="utf-8")))
    processor = WhisperProcessor.from_pretrained(MODEL)
    model = WhisperForConditionalGeneration.from_pretrained(MODEL).eval()
    for folder in folders:
        heard = []
        for name in prompts:
            samples, rate = soundfile.read(next(folder.glob(f"{name}.*")))
            clip = soxr.resample(samples, rate, RATE)
            inputs = processor(clip, sampling_rate=RATE, return_tensors="pt")
            with torch.inference_mode():
                tokens = model.generate(**inputs, language="en", max_new_tokens=60)
            heard += processor.batch_decode(tokens, skip_special_tokens=True)
        said, heard = (
            [processor.tokenizer.normalize(line) for line in lines]
            for lines in (prompts.values(), heard)
        )
        print(f"{folder}: {100 * jiwer.wer(said, heard):.1f} % word errors", flush=True)


if __name__ == "__main__":
    main()
