"""What more recording would bring."""

import math
from typing import Any

import numpy as np

from voicebuild.corpus.checks.amount import LEAST_MINUTES

# Minutes, and the spectrum's distance from the speaker in dB: "How much to record" in the docs.
_MEASURED = {5: 4.99, 10: 4.71, 20: 4.53, 50: 4.33}
_SENTENCE_S = 3.5  # until there are takes to go by
FIRST_BUILD_S = 1.25 * 60 * LEAST_MINUTES  # with room for a few takes that are left out
REBUILD_GROWTH = 1.3


def outlook(seconds: float, count: int) -> dict[str, Any]:
    """The next aim in minutes, or 0, and the gain on the way there where one has been measured."""
    minutes = seconds / 60
    aim = next((each for each in (LEAST_MINUTES, *_MEASURED) if each > minutes), 0)
    sentence_s = seconds / count if seconds else _SENTENCE_S
    gain = None
    if aim > min(_MEASURED):
        now_db = np.interp(math.log(minutes), np.log(list(_MEASURED)), list(_MEASURED.values()))
        gain = round(100 * (1 - _MEASURED[aim] / float(now_db)))
    sentences = max(0, math.ceil((60 * aim - seconds) / sentence_s))
    return {"aim": aim, "sentences": sentences, "gain": gain}
