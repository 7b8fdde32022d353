"""Making a voice's front end from a language code, the corpus's text and the user's files."""

import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from voicebuild.errors import VoicebuildError
from voicebuild.formats.cache import cached
from voicebuild.formats.editable import is_users
from voicebuild.formats.files import file_digest, value_digest
from voicebuild.formats.text import read_text
from voicebuild.languages import espeak
from voicebuild.languages.catalogue import COMMON_RULES, GRAPHEME, find_pack, pack_names, packs
from voicebuild.languages.sections import read_lines
from voicebuild.state import State
from voicebuild.text.compile.drafts import number_words
from voicebuild.text.compile.entries import USERS_LEXICON, Pack, entries_of, with_entries
from voicebuild.text.compile.graphemes import grapheme_pack
from voicebuild.text.compile.letter_draft import draft_table
from voicebuild.text.compile.letter_table import Letter, read_table
from voicebuild.text.compile.lexicon_files import Row, read_rows
from voicebuild.text.compile.pack import load_pack
from voicebuild.text.compile.script_habits import with_habits
from voicebuild.text.compile.writing import require_spaces, words_of
from voicebuild.text.frontend import FrontEnd
from voicebuild.text.settings import VERSION, TextSettings
from voicebuild.utterance.transcription import Notation

log = logging.getLogger(__name__)

FEWEST_TO_LEARN_FROM = 50  # fewer leave most letters without examples


@dataclass(frozen=True)
class Prepared:
    front_end: FrontEnd
    # Of letter trees learnt for this voice, on held-out words: words, phones_right, stress_too.
    accuracy: dict[str, float]
    notation: Notation
    letters: Sequence[Letter] = ()  # the table of a voice from letters alone


def check_language(code: str, own_pack: Path | None = None) -> None:
    """Raise unless a voice can be built in this language."""
    if code == GRAPHEME or find_pack(code, own_pack) or code in espeak.languages():
        return
    names = {name.lower(): known for known, name in (espeak.languages() | pack_names()).items()}
    names |= {known: known for known in [*espeak.languages(), *packs(), GRAPHEME]}
    close = get_close_matches(code.lower().replace("_", "-"), names, 1, 0.8)
    hints = [f"Did you mean {names[close[0]]}?"] if close else []
    if not espeak.languages():
        hints.append(f"espeak-ng adds over 100 languages. {espeak.INSTALL}.")
    hints.append(
        "`vb languages` lists the codes; `--language grapheme` builds a voice from letters alone, "
        "and `vb language new` starts a pack."
    )
    raise VoicebuildError(f"there is no language called {code!r}", " ".join(hints))


def prepare_front_end(
    code: str,
    texts: Sequence[str] = (),
    settings: TextSettings | None = None,
    own_pack: Path | None = None,
    lexicon: Path | None = None,
    word_list: Path | None = None,
    seed: int = 0,
    cache: Path | None = None,
    letters: Path | None = None,
) -> Prepared:
    """A language without a pack takes its letters and words from `texts` and `word_list`.

    What is learnt from espeak-ng is kept in the folder `cache`, to outlast a new lexicon.
    `letters` is the table for letters alone, which counts once the user has edited it.
    """
    check_language(code, own_pack)
    settings = settings or TextSettings()
    rows = list(read_rows(read_lines(lexicon))) if lexicon and lexicon.exists() else []
    accuracy: dict[str, float] = {}
    words: Counter[str] = Counter()
    table: list[Letter] = []
    if folder := find_pack(code, own_pack):
        pack = load_pack(code, folder, settings.numbers)
    elif code == GRAPHEME and settings.learn_from_lexicon:
        from voicebuild.text.learn.from_lexicon import pack_from_lexicon

        _require_enough(rows)
        pack, rows = pack_from_lexicon(rows, settings.numbers)
    elif code == GRAPHEME:
        words = _words(code, texts, word_list)
        own = read_table(read_lines(letters)) if letters and is_users(letters) else []
        table = draft_table(_with_number_words(words, settings.numbers), settings, own)
        pack = grapheme_pack(table, settings.numbers)
    else:
        words = _words(code, texts, word_list)
        pack, accuracy = _espeak_pack(code, words, settings.numbers, seed, cache)
    pack = with_habits(pack, code, words)
    if (settings.digraphs or settings.vowels) and (folder or code != GRAPHEME):
        log.warning('text.digraphs and text.vowels apply only to language = "grapheme"')
    if settings.learn_from_lexicon:
        from voicebuild.text.learn.from_lexicon import with_learnt_trees

        _require_enough(rows)
        usual = {word: said[0] for word, said in entries_of(pack, rows).items()}
        pack, accuracy = with_learnt_trees(pack, usual, {})
    front_end = with_entries(pack, rows, USERS_LEXICON, overrule=True)
    return Prepared(front_end, accuracy, pack.notation, table)


def _espeak_pack(
    code: str, words: Counter[str], numbers: str, seed: int, cache: Path | None
) -> tuple[Pack, dict[str, float]]:
    def learn() -> State:
        from voicebuild.text.learn.from_espeak import espeak_pack

        pack, accuracy = espeak_pack(code, words, numbers, seed)
        return {"pack": pack.to_state(), "accuracy": accuracy}

    key = value_digest([code, words, numbers, seed, file_digest(COMMON_RULES), espeak.version()])
    learnt = cached(cache / "espeak.vb", [VERSION, key], learn) if cache else learn()
    return Pack.from_state(learnt["pack"]), learnt["accuracy"]


def _with_number_words(words: Counter[str], numbers: str) -> Counter[str]:
    """These need letters too, but count for nothing."""
    return Counter(dict.fromkeys(words_of(number_words(numbers)), 0) | words)


def _words(code: str, texts: Sequence[str], word_list: Path | None) -> Counter[str]:
    listed = [read_text(word_list)] if word_list and word_list.exists() else []
    words = words_of([*texts, *listed], code)
    if not words:
        raise VoicebuildError(
            f"the language {code} is learnt from the voice's text, and there are no words yet",
            "Import recordings with their transcripts, or list words in etc/words.txt.",
        )
    require_spaces(words)
    return words


def _require_enough(rows: list[Row]) -> None:
    if len(rows) < FEWEST_TO_LEARN_FROM:
        raise VoicebuildError(
            f"text.learn_from_lexicon needs at least {FEWEST_TO_LEARN_FROM} entries in "
            f"etc/lexicon.txt, which has {len(rows)}",
            "Add words (a few thousand work well), or turn the setting off.",
        )
