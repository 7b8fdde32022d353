"""What a voice says for many texts: the data on which an export distils its smaller models."""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from voicebuild.errors import VoicebuildError
from voicebuild.prosody.model import Prosody
from voicebuild.utterance.structure import Utterance, Word
from voicebuild.voice.model import VoiceModel

_MOST_WORDS = 18_000  # bounds an export's time on a large corpus
_WORDS_PER_REAL_WORD = 5
_LONGEST_RUN = 3
_FRAGMENT_SHARE = 0.25  # screen readers say many single words and labels
_SAMPLE_SENTENCES = 100
_TRIAL_WORDS = 12
_ENDINGS = (".", ".", ".", ".", "", "?", "!")


@dataclass(frozen=True)
class DistillationSet:
    """Utterances that `prosody` has timed. The real sentences come last."""

    utterances: list[Utterance]
    prosody: Prosody
    # For an engine with a front end of its own: an utterance in its phones, and as long.
    reread: Callable[[Utterance], Utterance] | None = None

    @classmethod
    def given_by(
        cls, model: VoiceModel, texts: Sequence[str], most_words: int = _MOST_WORDS
    ) -> "DistillationSet":
        """Some or all of `texts`, and new sentences made of their words."""
        chance = random.Random(0)
        shuffled = chance.sample(list(texts), len(texts))
        analysed = (model.front_end.analyse(text)[0] for text in shuffled)
        real = list(_up_to((each for each in analysed if each.words), most_words // 2))
        if not real:
            raise VoicebuildError("the voice can say none of its prompts", "Run `vb build` again.")
        real_words = sum(len(utterance.words) for utterance in real)
        words = min(most_words, _WORDS_PER_REAL_WORD * real_words)
        utterances = [*_up_to(_reshuffled(real, chance), words - real_words), *real]
        model.prosody.time_each(utterances)
        return cls(utterances, model.prosody)

    @cached_property
    def readings(self) -> list[Utterance]:
        """What the engine asks its questions of."""
        return list(map(self.reread, self.utterances)) if self.reread else self.utterances

    @cached_property
    def log_f0(self) -> list[np.ndarray]:
        """Each utterance's pitch in ln Hz."""
        return self.prosody.log_f0_each(self.utterances)

    @cached_property
    def sample(self) -> "DistillationSet":
        """Enough of the last sentences to find a mean or a peak."""
        return replace(self, utterances=self.utterances[-_SAMPLE_SENTENCES:])

    def pitch_hz(self) -> tuple[float, float]:
        """The mean and standard deviation."""
        f0_hz = np.exp(np.concatenate(self.sample.log_f0))
        return float(f0_hz.mean()), max(float(f0_hz.std()), 1.0)

    def trial_text(self) -> str:
        """The start of a real sentence, to try an engine on."""
        return " ".join(word.name for word in self.utterances[-1].words[:_TRIAL_WORDS])


def spectrum_note(model: VoiceModel, trees: int, leaves: int) -> str:
    forest = model.acoustic.trees_per_state
    return (
        f"The spectrum model ({forest} {'tree' if forest == 1 else 'trees'} a state) gave way to "
        f"{trees} a state, with {leaves:,} leaves in all, spoken through the MLSA vocoder."
    )


def _up_to(utterances: Iterator[Utterance], words: int) -> Iterator[Utterance]:
    while words > 0 and (utterance := next(utterances, None)) is not None:
        words -= len(utterance.words)
        yield utterance


def _reshuffled(sentences: Sequence[Utterance], chance: random.Random) -> Iterator[Utterance]:
    """Short runs of words in new orders, which give new contexts across word edges."""
    while True:
        is_fragment = chance.random() < _FRAGMENT_SHARE
        length = chance.randint(1, 2) if is_fragment else chance.randint(3, 20)
        words: list[Word] = []
        while len(words) < length:
            sentence = chance.choice(sentences).words
            start = chance.randrange(len(sentence))
            words += sentence[start : start + chance.randint(1, _LONGEST_RUN)]
        *inner, last = words[:length]
        copies = [_copied(word, word.punc.rstrip(".")) for word in inner]
        yield Utterance([*copies, _copied(last, chance.choice(_ENDINGS))])


def _copied(word: Word, punc: str) -> Word:
    syllables = [each.with_phones(phone.name for phone in each.phones) for each in word.syllables]
    return replace(word, syllables=syllables, punc=punc)
