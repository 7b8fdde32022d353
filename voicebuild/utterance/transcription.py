"""The one reader of transcriptions: a lexicon's, a label's and a pack's."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from voicebuild.utterance.phoneset import PAUSE, PhoneSet
from voicebuild.utterance.pronunciation import Phoneme, Pronunciation, stronger
from voicebuild.utterance.structure import Stress
from voicebuild.utterance.tone_marks import tones_in

DOT = "."  # parts syllables
SYLLABIC = "\u0329"

# What would be taken for rule syntax, a stress digit or a separator in an export.
# SAMPA's vowels 2 and 9: may begin with a digit.
_BAD_NAME = re.compile(r"""[\s"'`(),;\\#+{}<>$!?*/|_.=-]|.[0-9]""")
_STRESS_SIGNS = {"ˌ": Stress.SECONDARY} | dict.fromkeys("ˈ'+", Stress.PRIMARY)
_BEFORE_NAMES = _STRESS_SIGNS | {",": Stress.SECONDARY}  # as `vb phones` prints it
_NOT_SOUNDS = re.compile(r"[/\[\]()‿\u0361\u035c-]")
_OFFGLIDE = re.compile("[ɪʊʏ]|.\u032f")


def is_phone_name(name: str) -> bool:
    return name not in ("", PAUSE, "nil") and name.isprintable() and not _BAD_NAME.search(name)


@dataclass(frozen=True)
class Notation:
    """How a language's sounds are written down."""

    phoneset: PhoneSet
    ipa: Mapping[str, list[str]] = field(default_factory=dict)  # each phone's, the usual one first
    aliases: Mapping[str, str] = field(default_factory=dict)  # these may hold a stress digit
    # Each tone's name by the way it is written: Chao letters, digits or a combining mark.
    tones: Mapping[str, str] = field(default_factory=dict)

    def read(self, text: str) -> Pronunciation:
        """Phone names with stress digits, or IPA. Raises KeyError with what is neither."""
        symbols = text.split()
        try:
            return self.assemble(self._named_phones(symbols))
        except KeyError:
            bare = self._tones_apart(text)[0]
            if bare.isascii() and (
                re.search("[0-9A-Z]", bare)
                or (symbols[1:] and not all(map(self._is_one_sound, bare.split())))
            ):
                raise
        plain = _plain_ipa(text.strip())
        if plain not in self._by_ipa and plain.removesuffix(SYLLABIC) in self._by_ipa:
            symbols = [plain.removesuffix(SYLLABIC)]  # a label such as n̩ stays one phone
        joined = self._with_diphthongs_whole(symbols)
        return self.assemble(part for symbol in joined for part in self._ipa_phones(symbol))

    def with_tones_of(self, text: str) -> "Notation":
        """Also reading the IPA's tone marks in `text`, but for those that tell phones apart."""
        taken = tones_in(" ".join(s for name, row in self.ipa.items() for s in (name, *row)))
        found = {way: name for way, name in tones_in(text).items() if way not in taken}
        return replace(self, tones=found | dict(self.tones)) if found else self

    @cached_property
    def by_name(self) -> dict[str, Phoneme]:
        """Every name and alias, also in capitals and with each of CMUdict's stress digits."""
        table = {}
        for name, phone in [*((phone, phone) for phone in self.ipa), *self.aliases.items()]:
            if phone in self.ipa:
                table[name] = Phoneme(phone)
                bears = self._is_vowel(phone)
                table |= {f"{name}{s:d}": Phoneme(phone, Stress(s * bears)) for s in Stress}
        return {name.upper(): phoneme for name, phoneme in table.items()} | table

    @cached_property
    def _by_ipa(self) -> dict[str, str]:
        listed = [(rank, s, phone) for phone, row in self.ipa.items() for rank, s in enumerate(row)]
        listed.sort(key=lambda entry: entry[0])
        return {_plain_ipa(symbol): phone for _, symbol, phone in reversed(listed)}

    @cached_property
    def _tone_pattern(self) -> re.Pattern[str]:
        ways = sorted(self.tones, key=len, reverse=True)
        return re.compile(f"({'|'.join(map(re.escape, ways))})")

    def _is_vowel(self, phone: str) -> bool:
        return self.phoneset.is_vowel(phone)

    def _is_one_sound(self, symbol: str) -> bool:
        """Whether ASCII between spaces is IPA, as MFA's ej is, and not a misspelt name."""
        plain = _plain_ipa(symbol).strip("'+.ː")
        return len(plain) < 2 or plain in self._by_ipa

    def _with_diphthongs_whole(self, symbols: list[str]) -> list[str]:
        """WikiPron writes aɪ as a ɪ."""
        joined: list[str] = []
        for symbol in symbols:
            if joined and _OFFGLIDE.match(symbol):
                pair = self._tones_apart(_plain_ipa(joined[-1] + symbol))[0].lstrip("ˈˌ'+.")
                if pair in self._by_ipa or pair.replace("\u032f", "") in self._by_ipa:
                    symbol = joined.pop() + symbol
            joined.append(symbol)
        return joined

    def _tones_apart(self, text: str) -> tuple[str, list[tuple[int, Phoneme]]]:
        """The text without its tones, and each tone with the length of what comes before it."""
        if not self.tones:
            return text, []
        bare, *parts = self._tone_pattern.split(unicodedata.normalize("NFD", text))
        tones = []
        for written, following in zip(parts[::2], parts[1::2], strict=True):
            tones.append((len(bare), Phoneme("", tone=self.tones[written])))
            bare += following
        return bare, tones

    # These two yield phones, dots and, as phonemes without a name, stress signs and tones.

    def _named_phones(self, symbols: list[str]) -> Iterator[Phoneme]:
        for symbol in symbols:
            if symbol in self.tones.values() and symbol not in self.ipa:
                yield Phoneme("", tone=symbol)
                continue
            name, tones = self._tones_apart(symbol)
            name = unicodedata.normalize("NFC", name) if self.tones else name
            while name not in self.by_name and (name[:1] == DOT or name[:1] in _BEFORE_NAMES):
                yield Phoneme(DOT) if name[0] == DOT else Phoneme("", _BEFORE_NAMES[name[0]])
                name = name[1:]
            if name:
                table = self.by_name
                phoneme = table.get(name) or table.get(name.lower()) or table[name]
                is_accented = tones and tones_in(symbol.rstrip("˥˦˧˨˩⁰¹²³⁴⁵⁶⁷⁸⁹"))
                if is_accented and not self._is_vowel(phoneme.name):
                    yield from self._as_syllable(phoneme.name)
                else:
                    yield phoneme
            yield from (tone for _, tone in tones)

    def _ipa_phones(self, symbol: str) -> Iterator[Phoneme]:
        """A finer shade than the phones have is passed over, unless it makes a syllable."""
        plain = _plain_ipa(symbol)
        text, tones = self._tones_apart(plain)
        if tones:  # an accent on a consonant makes it a syllable
            accented = "|".join(way for way in self.tones if unicodedata.combining(way[0]))
            plain = re.sub(f"(?<=[mɱnɳɲŋɴlr])(?={accented or '(?!)'})", SYLLABIC, plain)
            text, tones = self._tones_apart(plain)
        longest, at, has_phone = max(map(len, self._by_ipa), default=0), 0, False
        while at < len(text):
            size = next((n for n in range(longest, 0, -1) if text[at : at + n] in self._by_ipa), 0)
            if size:
                phone = self._by_ipa[text[at : at + size]]
                if text[at + size : at + size + 1] == SYLLABIC and not self._is_vowel(phone):
                    yield from self._as_syllable(phone)
                else:
                    yield Phoneme(phone)
            elif text[at] in _STRESS_SIGNS:
                yield Phoneme("", _STRESS_SIGNS[text[at]])
            elif text[at] == DOT:
                yield Phoneme(DOT)
            elif not has_phone or unicodedata.category(text[at]) not in ("Mn", "Lm"):
                raise KeyError(text[at])
            at, has_phone = at + (size or 1), True
            while tones and tones[0][0] <= at:
                yield tones.pop(0)[1]
        yield from (tone for _, tone in tones)

    def _syllabic(self, consonant: str) -> str | None:
        """The phone that is this consonant as the centre of a syllable."""
        return self._by_ipa.get(_plain_ipa(self.ipa.get(consonant, [""])[0]) + SYLLABIC)

    def _as_syllable(self, consonant: str) -> list[Phoneme]:
        """Without a syllabic phone, the vowel nearest to schwa goes before the consonant."""
        if syllabic := self._syllabic(consonant):
            return [Phoneme(syllabic)]
        vowels = (self._by_ipa[vowel] for vowel in "əɐɨɪɛeiua" if vowel in self._by_ipa)
        return [Phoneme(name) for name in (next(vowels, ""), consonant)]

    def assemble(self, parts: Iterable[Phoneme]) -> Pronunciation:
        """A stress sign and a dot belong to the next vowel, and a tone to the latest.

        A tone that finds no free vowel in its syllable makes a syllable of the consonant before it.
        """
        said: list[Phoneme] = []
        stress, nucleus, dot = Stress.NONE, None, None
        parts = list(parts)
        has_dots = Phoneme(DOT) in parts
        for part in parts:
            stress = stronger(stress, part.stress)
            if part.name == DOT or (has_dots and part.stress and not part.name and dot is None):
                dot = len(said)  # the IPA writes no dot beside a stress sign
            elif part.name and self._is_vowel(part.name):
                onset = part.onset if dot is None or nucleus is None else len(said) - dot
                said.append(Phoneme(part.name, stress, part.tone, onset))
                stress, nucleus, dot = Stress.NONE, len(said) - 1, None
            elif part.name:
                said.append(Phoneme(part.name))
            elif part.tone:
                is_free = nucleus is not None and not said[nucleus].tone
                if said and (not is_free or dot is not None) and self._syllabic(said[-1].name):
                    onset = None if dot is None else max(0, len(said) - 1 - dot)
                    said[-1] = Phoneme(self._syllabic(said[-1].name) or "", stress, onset=onset)
                    stress, nucleus, dot = Stress.NONE, len(said) - 1, None
                if nucleus is None or said[nucleus].tone:
                    raise KeyError(part.tone)
                said[nucleus] = said[nucleus]._replace(tone=part.tone)
        return Pronunciation(said)


def _plain_ipa(text: str) -> str:
    text = _NOT_SOUNDS.sub("", text).replace("ɡ", "g").replace(":", "ː")
    return unicodedata.normalize("NFD", text).replace("\u030d", SYLLABIC)
