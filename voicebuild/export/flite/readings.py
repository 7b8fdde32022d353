"""Utterances as Flite would read them.

A voice says its commonest words as its speaker did, mostly in weak forms: "and" as `ax n`. Flite's
lexicon has one form of each, mostly the strong one. Its trees can still give that form the
speaker's sound and length, if they learn from utterances that are written in Flite's phones.
"""

from dataclasses import replace

import numpy as np

from voicebuild.utterance.phoneset import PhoneSet
from voicebuild.utterance.structure import (
    STATES_PER_PHONE,
    Phone,
    Stress,
    Syllable,
    Utterance,
    Word,
)

# Only words with a class, by which a tree can tell "and" from "hand". A stressed one has a mark.
_ENGLISH = """
    am 'ae m, an 'ae n, and 'ae n d, are 'aa r, as 'ae z, at 'ae t, but 'b ah t, can 'k ae n,
    could 'k uh d, for 'f ao r, from 'f r ah m, had 'hh ae d, has 'hh ae z, have 'hh ae v,
    her hh er, his 'hh ih z, if 'ih f, in ih n, is 'ih z, its 'ih t s, of 'ah v, on 'aa n,
    or 'ao r, that 'dh ae t, this 'dh ih s, to t ax, was 'w aa z, were w er, what 'w ah t,
    when 'w eh n, will 'w ih l, with 'w ih dh
"""
ENGLISH_FORMS = {
    word: Syllable(list(map(Phone, form.lstrip("'").split())), Stress(form.startswith("'")))
    for word, form in (entry.split(maxsplit=1) for entry in _ENGLISH.split(","))
}


def english_reading(utterance: Utterance, phoneset: PhoneSet) -> Utterance:
    """A timed utterance with Flite's forms of its words, each word as long as it was."""
    words = [
        _respelt(word, ENGLISH_FORMS[word.name], phoneset) if word.name in ENGLISH_FORMS else word
        for word in utterance.words
    ]
    return replace(utterance, words=words)


def _respelt(word: Word, form: Syllable, phoneset: PhoneSet) -> Word:
    """Phones are paired outwards from the vowel, and any extra ones share the outermost's time."""
    said = word.phones
    edges = np.cumsum([0, *(frames for phone in said for frames in phone.state_frames)])
    n_states = STATES_PER_PHONE * len(form.phones)
    if len(word.syllables) > 1 or edges[-1] < n_states:
        return word
    shift = _vowel(said, phoneset) - _vowel(form.phones, phoneset)
    sources = (np.arange(n_states) // STATES_PER_PHONE + shift).clip(0, len(said) - 1)
    ranks = np.arange(n_states) - np.searchsorted(sources, sources)
    places = STATES_PER_PHONE * (sources + ranks / np.bincount(sources)[sources])
    starts = np.rint(np.interp(places, np.arange(len(edges)), edges)).astype(int)
    starts[0] = 0
    # Every state keeps a frame.
    slack = np.maximum.accumulate(starts - np.arange(n_states)).clip(max=edges[-1] - n_states)
    frames = np.diff(slack + np.arange(n_states), append=edges[-1]).reshape(-1, STATES_PER_PHONE)
    phones = [
        Phone(phone.name, tuple(own))
        for phone, own in zip(form.phones, frames.tolist(), strict=True)
    ]
    return replace(word, syllables=[replace(form, phones=phones)])


def _vowel(phones: list[Phone], phoneset: PhoneSet) -> int:
    return next((at for at, phone in enumerate(phones) if phoneset.is_vowel(phone.name)), 0)
