"""Reading SSML: the steps of plain text, with each token's markup and its span in the source."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import NamedTuple

from voicebuild.text.frontend import FrontEnd
from voicebuild.text.sentences import Sentence, split_sentences
from voicebuild.text.ssml import Boundary, Item, Mark, Pause, Span, Text, parse_ssml
from voicebuild.text.ssml_elements import read_element
from voicebuild.text.ssml_values import LONGEST_BREAK_S, STRENGTHS_S
from voicebuild.text.subtokens import SPACE
from voicebuild.text.tokens import MARKS, Reading
from voicebuild.utterance.structure import Token, Utterance

_ELEMENT = "\ufffc"  # stands for a say-as, sub or phoneme, so that no sentence ends inside one
_PARAGRAPH_S = STRENGTHS_S["strong"]


class Read(NamedTuple):
    """A sentence. Each of `marks` is a name, and the number of the word that it comes before."""

    utterance: Utterance
    unsaid: list[str]
    marks: tuple[tuple[str, int], ...] = ()


@dataclass
class _Script:
    """A document as plain text, with a blank line at each boundary."""

    characters: list[str] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)
    owners: list[Text | None] = field(default_factory=list)
    events: list[tuple[int, Pause | Mark | Boundary]] = field(default_factory=list)

    def add(self, character: str, span: Span = (0, 0), owner: Text | None = None) -> None:
        if character != " " or self.characters[-1:] != [" "]:
            self.characters.append(character)
            self.spans.append(span)
            self.owners.append(owner)

    def add_text(self, text: Text) -> None:
        # No word runs across a tag.
        follows_word = self.characters and _is_wordlike(self.characters[-1])
        if follows_word and (text.element or text.text[0].isalnum()):
            self.add(" ", self.spans[-1])
        if text.element:
            inked = [span for span, c in zip(text.spans, text.text, strict=False) if c.strip()]
            self.add(_ELEMENT, ((inked or text.spans)[0][0], (inked or text.spans)[-1][1]), text)
            return
        for character, span in zip(text.text, text.spans, strict=True):
            self.add(" " if character.isspace() or character == _ELEMENT else character, span, text)


def _is_wordlike(character: str) -> bool:
    return character.isalnum() or character == _ELEMENT


def read_ssml(language: FrontEnd, source: str, mean_hz: float) -> Iterator[Read]:
    """The whole is parsed first, so that a fault is found before anything is said."""
    return read_items(language, parse_ssml(source, mean_hz, language.code), source)


def read_items(language: FrontEnd, items: Iterable[Item], source: str) -> Iterator[Read]:
    script = _Script()
    for item in items:
        if isinstance(item, Text):
            script.add_text(item)
            continue
        script.events.append((len(script.characters), item))
        for character in "\n\n" * isinstance(item, Boundary):
            script.add(character)
    elements = {
        at: read_element(language, owner)
        for at, owner in enumerate(script.owners)
        if owner and owner.element
    }
    return _with_events(_sentences(language, script, elements, source), script)


def _sentences(
    language: FrontEnd, script: _Script, elements: dict[int, Reading], source: str
) -> Iterator[tuple[Read, list[int]]]:
    """Each sentence, with where in the script each of its words starts."""
    for sentence in split_sentences(["".join(script.characters)], language.reader):
        reading = _normalised(language, sentence, elements)
        words, starts = language.words_of(reading, sentence), []
        for word in words:
            assert word.token
            first, last = word.token.start, word.token.end - 1
            start, end, owner = script.spans[first][0], script.spans[last][1], script.owners[first]
            word.token = Token(
                source[start:end], start, end, owner.prosody.markup() if owner else {}
            )
            starts.append(first)
        text = "".join(
            owner.text if (owner := script.owners[at]) and owner.element else character
            for character, at in zip(sentence.text, sentence.places, strict=True)
        )
        yield Read(Utterance(words, text=text), list(dict.fromkeys(reading.unsaid))), starts


def _normalised(language: FrontEnd, sentence: Sentence, elements: dict[int, Reading]) -> Reading:
    reader, reading, start = language.reader, Reading(), 0
    for part in sentence.text.split(_ELEMENT):
        subtokens = reader.tokenise(part)
        opening = list(takewhile(lambda s: s.kind == SPACE or s.text in MARKS, subtokens))
        if start:  # punctuation after an element belongs to its last word
            for subtoken in (subtoken for subtoken in opening if subtoken.kind != SPACE):
                reading.mark(subtoken.text)
            subtokens = subtokens[len(opening) :]
        plain, end = reader.normalise(subtokens), start + len(part)
        reading.words += [
            replace(word, span=(word.span[0] + start, word.span[1] + start)) for word in plain.words
        ]
        reading.unsaid += plain.unsaid
        if end < len(sentence.text):
            element = elements[sentence.places[end]]
            reading.words += [replace(word, span=(end, end + 1)) for word in element.words]
            reading.unsaid += element.unsaid
        start = end + 1
    return reading


def _with_events(sentences: Iterator[tuple[Read, list[int]]], script: _Script) -> Iterator[Read]:
    """A break goes to the word before it, and a mark to the word after it."""
    places = [place for place, _ in script.events]
    held: list[Read] = []  # from the latest sentence that has words
    done = 0

    def events_before(place: int) -> list[Pause | Mark | Boundary]:
        nonlocal done
        first, done = done, max(done, bisect_right(places, place))
        return [event for _, event in script.events[first:done]]

    for read, starts in sentences:
        words, marks = read.utterance.words, []
        for index, start in enumerate(starts):
            events = events_before(start)
            marks += [(event.name, index) for event in events if isinstance(event, Mark)]
            if index:
                _add_break(read.utterance, index - 1, "break", events)
            elif held and held[0].utterance.words:
                _add_break(held[0].utterance, -1, "break", events)
            else:
                _add_break(read.utterance, 0, "lead", [e for e in events if isinstance(e, Pause)])
        if words:
            yield from held
            held = []
        held.append(read._replace(marks=tuple(marks)))
    if held and (words := held[0].utterance.words):
        events = events_before(len(script.characters))
        _add_break(held[0].utterance, -1, "break", [e for e in events if isinstance(e, Pause)])
        last = tuple((event.name, len(words)) for event in events if isinstance(event, Mark))
        held[0] = held[0]._replace(marks=held[0].marks + last)
    yield from held


def _add_break(
    utterance: Utterance, index: int, key: str, events: list[Pause | Mark | Boundary]
) -> None:
    pauses = [event.seconds for event in events if isinstance(event, Pause)]
    word = utterance.words[index]
    if word.token and (pauses or Boundary(is_paragraph=True) in events):
        seconds = min(sum(pauses), LONGEST_BREAK_S) if pauses else _PARAGRAPH_S
        word.token = replace(word.token, markup=word.token.markup | {key: seconds})
