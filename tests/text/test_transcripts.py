"""Transcripts are read again only when their reading may differ."""

from voicebuild.formats.archive import write_archive
from voicebuild.text.frontend import FrontEnd
from voicebuild.text.prepare import prepare_front_end
from voicebuild.text.transcripts import read_transcripts


def test_kept_readings_equal_fresh_ones(tmp_path, monkeypatch):
    texts, read = {"a": "The zorbins fell.", "b": "It rained."}, []
    analyse = FrontEnd.analyse
    monkeypatch.setattr(FrontEnd, "analyse", lambda *call: read.append(call[1]) or analyse(*call))

    def read_anew(entries):
        lexicon, file = tmp_path / "lexicon.txt", tmp_path / "front_end.vb"
        lexicon.write_text(entries)
        write_archive(file, prepare_front_end("en", lexicon=lexicon).front_end.to_state())
        fresh = read_transcripts(file, texts, tmp_path / "other.vb", afresh=True)
        read.clear()
        assert read_transcripts(file, texts, tmp_path / "cache.vb") == fresh
        return len(read)

    assert read_anew("") == 2
    texts["b"] = "It snowed."
    assert read_anew("quaxel k w ae1 k s ax l\n") == 1
    assert read_anew("zorbin z iy1 b ih0 n\n") == 2  # met only as a stem
    assert read_anew("") == 2
