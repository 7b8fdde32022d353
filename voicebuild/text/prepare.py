"""Making a voice's front end from a language code, the corpus's text and the user's files."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from voicebuild.languages.catalogue import find_pack
from voicebuild.languages.sections import read_lines
from voicebuild.text.entries import with_entries
from voicebuild.text.frontend import FrontEnd
from voicebuild.text.lexicon_files import read_rows
from voicebuild.text.pack import load_pack
from voicebuild.text.settings import TextSettings


@dataclass(frozen=True)
class Prepared:
    front_end: FrontEnd
    accuracy: dict[str, float] = field(default_factory=dict)


def prepare_front_end(
    code: str,
    texts: Sequence[str] = (),
    settings: TextSettings | None = None,
    own_pack: Path | None = None,
    lexicon: Path | None = None,
    word_list: Path | None = None,
    seed: int = 0,
) -> Prepared:
    settings = settings or TextSettings()
    folder = find_pack(code, own_pack)
    assert folder
    pack = load_pack(code, folder, settings.numbers)
    rows = list(read_rows(read_lines(lexicon, code))) if lexicon and lexicon.exists() else []
    return Prepared(with_entries(pack, rows, "your lexicon", overrule=True))
