import shutil

import pytest

from voicebuild.directory.creating import create_voice, import_corpus
from voicebuild.directory.paths import VoiceDirectory
from voicebuild.directory.terms import terms_files
from voicebuild.export.catalogue import EXPORTS
from voicebuild.export.request import Request

CONSENT, LICENCE = "Zoë agrees.", "Anyone may use it."


@pytest.fixture
def voice(own_voice):
    (own_voice / "CONSENT.txt").write_text(CONSENT, encoding="utf-8")
    (own_voice / "COPYING").write_text(LICENCE, encoding="utf-16")
    return own_voice


def test_a_folder_holds_the_terms_and_a_new_export_renews_them(voice, tmp_path):
    for consent in (CONSENT, "Zoë agrees to more."):
        (voice / "CONSENT.txt").write_text(consent, encoding="utf-8")
        EXPORTS["festvox"].run(Request(voice, tmp_path / "out"))
        terms = (tmp_path / "out/TERMS.txt").read_text(encoding="utf-8")
        assert consent in terms
        assert LICENCE in terms


def test_the_terms_follow_a_voice_file_from_export_to_export(voice, tmp_path):
    EXPORTS["voicebuild"].run(Request(voice / "voice.vb", tmp_path / "a.vb"))
    exported = EXPORTS["voicebuild"].run(Request(tmp_path / "a.vb", tmp_path / "b.vb"))
    assert CONSENT in (tmp_path / "b.vb.TERMS.txt").read_text(encoding="utf-8")
    assert "b.vb.TERMS.txt" in exported.notes[-1]


def test_a_corpus_brings_its_terms_and_replaces_none(spoken_corpus, tmp_path):
    corpus, root = tmp_path / "corpus", tmp_path / "voice"
    corpus.mkdir()
    for stem in ("first", "licence"):  # the second is a sentence, and no licence
        shutil.copy(spoken_corpus / "wav/s01.wav", corpus / f"{stem}.wav")
        (corpus / f"{stem}.txt").write_text(f"The {stem}.", encoding="utf-8")
    (corpus / "COPYING").write_text(LICENCE, encoding="utf-8")
    create_voice(root, "en", source=corpus)
    assert terms_files(root) == [root / "COPYING"]

    (corpus / "COPYING").write_text("Nobody may.", encoding="utf-8")
    outcome = import_corpus(VoiceDirectory.open(root), corpus)
    assert (root / "COPYING").read_text(encoding="utf-8") == LICENCE
    assert any("lacks the terms" in line for line in outcome.changes)
