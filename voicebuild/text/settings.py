"""The [text] section of voice.toml."""

from dataclasses import dataclass

from voicebuild.options import option

VERSION = 4  # raise it when the same words and files would give another front end


@dataclass(frozen=True)
class TextSettings:
    digraphs: tuple[str, ...] = option(
        (), 'With language "grapheme": groups of letters that make one sound, such as ["ch"].'
    )
    vowels: tuple[str, ...] = option(
        (), 'With language "grapheme": the letters that are vowels, if the guess is wrong.'
    )
    numbers: str = option(
        "", "The code of the language whose number words to use, if not the voice's own."
    )
    learn_from_lexicon: bool = option(
        False, "Learn letter-to-sound trees from etc/lexicon.txt and use them for other words."
    )
