"""Which utterances the aligner learns from."""

import hashlib
import sys
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from voicebuild.utterance.structure import Utterance

_ENOUGH_EXAMPLES = 20
_TELLING_GAIN = 1.5  # times the examples of a rare phone
_UNWIELDY_S = 25.0


def training_sample(
    utterances: Iterable[Utterance], seconds: Mapping[str, float], minutes: float
) -> list[str]:
    """The ids of about `minutes` of speech, and then of whatever brings more of a rare phone.

    The order is shuffled by id alone, so that editing or adding one utterance outside the
    sample leaves it as it was. Long utterances come last, since a flat start does best without.
    """

    def rank(name: str) -> tuple[float, bytes]:
        return max(seconds[name], _UNWIELDY_S), hashlib.sha256(name.encode("utf-8")).digest()

    phones = {u.id: [sys.intern(phone.name) for phone in u.segments] for u in utterances}
    sample, total_s = [], 0.0
    seen: Counter[str] = Counter()
    for name in sorted(phones, key=rank):
        if total_s < 60 * minutes or any(seen[phone] < _ENOUGH_EXAMPLES for phone in phones[name]):
            sample.append(name)
            total_s += seconds[name]
            seen.update(phones[name])
    return sample


def phone_counts(utterances: Sequence[Utterance]) -> Counter[str]:
    return Counter(phone.name for utterance in utterances for phone in utterance.segments)


def rare_phones_gained(then: Mapping[str, int], now: Mapping[str, int]) -> bool:
    """Whether a phone that had too few examples has many more, as when they were asked for."""
    pairs = ((then.get(phone, 0), count) for phone, count in now.items())
    return any(old < _ENOUGH_EXAMPLES and new >= _TELLING_GAIN * old for old, new in pairs)
