import pytest

from festvox_bridge.errors import FormatError
from festvox_bridge.sexpr import format_sexpr
from festvox_bridge.utt import Node, Utt, format_utt, parse_utt, read_utt
from tests.engines import festival

DESCRIBE = """
(emit (mapcar
       (lambda (segment)
         (mapcar (lambda (path) (item.feat segment path))
                 '(name end R:SylStructure.parent.stress R:SylStructure.parent.parent.name
                   R:SylStructure.parent.parent.R:Token.parent.punc
                   R:SylStructure.parent.parent.R:Phrase.parent.name)))
       (utt.relation.items utt 'Segment)))
"""


def test_festival_reads_back_what_we_read_of_its_utterance(tmp_path):
    theirs, ours = (format_sexpr(str(tmp_path / name)) for name in ("theirs.utt", "ours.utt"))
    speak = r'(voice_kal_diphone) (set! utt (SynthText "Say \"a;b\" (twice), 12 times."))'
    before = festival(
        f"{speak} (utt.save utt {theirs}) (set! utt (utt.load nil {theirs})) {DESCRIBE}"
    )
    utt = read_utt(tmp_path / "theirs.utt")
    assert [node.features["name"] for node in utt.relations["Token"]][:3] == ["Say", "a;b", "twice"]
    assert utt.relations["Word"][0].features is utt.relations["SylStructure"][0].features
    (tmp_path / "ours.utt").write_bytes(format_utt(utt))
    assert festival(f"(set! utt (utt.load nil {ours})) {DESCRIBE}") == before


def test_awkward_values_stay_data(tmp_path):
    values = ['"', "\\", ";", "a ; b", "(", "()", "", "12", "стол", "a\nb", "End_of_Stream_Items"]
    content = format_utt(Utt(relations={"Word": [Node({"name": value}) for value in values]}))
    assert [node.features["name"] for node in parse_utt(content).relations["Word"]] == values
    (tmp_path / "a.utt").write_bytes(content)
    utt = f"(utt.load nil {format_sexpr(str(tmp_path / 'a.utt'))})"
    assert festival(f"(emit (mapcar item.name (utt.relation.items {utt} 'Word)))") == [values]


@pytest.mark.parametrize(
    ("row", "cause"),
    [(b"2 2 0 0 1 1", "linked twice"), (b"2 9 0 0 0 1", "no item"), (b"2 2 0 7 0 1", "missing")],
)
def test_broken_links_are_refused(row, cause):
    content = format_utt(Utt(relations={"Word": [Node({}), Node({})]}))
    with pytest.raises(FormatError, match=cause):
        parse_utt(content.replace(b"2 2 0 0 0 1", row))
