"""Transcripts are read again only when their reading may differ."""

import re

from voicebuild.formats.archive import write_archive
from voicebuild.languages import espeak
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


def test_nothing_that_espeak_read_outlasts_its_version(tmp_path, monkeypatch):
    assert re.match(r"\d+\.\d+", espeak.version())
    file, kept = tmp_path / "front_end.vb", [tmp_path / "espeak.vb", tmp_path / "cache.vb"]

    def written():
        front_end = prepare_front_end("es", ["El sol sale."], cache=tmp_path).front_end
        write_archive(file, front_end.to_state())
        read_transcripts(file, {"a": "La sal."}, kept[1])
        return {(path.name, path.stat().st_mtime_ns) for path in kept}

    before = written()
    assert written() == before
    monkeypatch.setattr(espeak, "version", lambda: "99.0")
    assert written().isdisjoint(before)
