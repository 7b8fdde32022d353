import numpy as np
import pytest

from festvox_bridge import wagon
from festvox_bridge.errors import FormatError
from festvox_bridge.sexpr import define, read_sexprs
from festvox_bridge.wagon import Field, Leaf, Question
from tests.engines import festival, run_tool

PHONES = ("a", "č", "1", "(", "o'")
FIELDS = [Field("target"), Field("phone", "class", PHONES), Field("place"), Field("id", "ignore")]


@pytest.fixture
def rows(tmp_path):
    random = np.random.default_rng(0)
    drawn = zip(random.integers(0, len(PHONES), 300), random.integers(0, 64, 300) / 8, strict=True)
    rows = [[phone + (place > 4) * 10.0, PHONES[phone], place, 'x"y'] for phone, place in drawn]
    (tmp_path / "desc").write_text(wagon.format_description(FIELDS), encoding="utf-8")
    (tmp_path / "data").write_text(wagon.format_data(rows), encoding="utf-8")
    return rows


def our_predictions(tree, rows):
    return [wagon.find_leaf(tree, {"phone": row[1], "place": row[2]}).prediction for row in rows]


def their_predictions(folder):
    files = [word for name in ("desc", "data", "tree") for word in (f"-{name}", folder / name)]
    return [float(line) for line in run_tool("wagon_test", *files, "-predict_val").split()]


def test_description_and_data_are_read_back(tmp_path, rows):
    assert wagon.read_description(tmp_path / "desc") == FIELDS
    assert wagon.read_data(tmp_path / "data", FIELDS) == rows


def test_wagon_learns_from_our_data_and_we_walk_its_tree(tmp_path, rows):
    files = ["-desc", tmp_path / "desc", "-data", tmp_path / "data", "-o", tmp_path / "tree"]
    run_tool("wagon", *files, "-stop", "5")
    ours = our_predictions(wagon.read_tree(tmp_path / "tree"), rows)
    assert ours == pytest.approx(their_predictions(tmp_path), abs=1e-4)
    assert np.corrcoef(ours, [row[0] for row in rows])[0, 1] > 0.95


def test_wagon_reads_a_field_of_one_class(tmp_path):
    fields = [Field("target"), Field("tone", "class", ("0",)), Field("place")]
    (tmp_path / "desc").write_text(wagon.format_description(fields), encoding="utf-8")
    (tmp_path / "data").write_text(wagon.format_data([[1, "0", 0], [5, "0", 9]] * 9), "utf-8")
    files = ["-desc", tmp_path / "desc", "-data", tmp_path / "data", "-o", tmp_path / "tree"]
    run_tool("wagon", *files, "-stop", "5")
    assert their_predictions(tmp_path) == [1, 5] * 9
    assert wagon.read_description(tmp_path / "desc") == fields


def test_wagon_test_walks_our_tree(tmp_path, rows):
    one, two, three, four = (Leaf([0, value]) for value in (1, 2, 3, 4))
    late = Question("place", ">", 6, two, Question("phone", "is", "o'", three, four))
    tree = Question("phone", "in", ["č", "("], Question("place", "=", 2, one, late), late)
    (tmp_path / "tree").write_text(wagon.format_tree(tree), encoding="utf-8")
    assert wagon.read_tree(tmp_path / "tree") == tree
    assert our_predictions(tree, rows) == their_predictions(tmp_path)
    assert set(our_predictions(tree, rows)) == {1, 2, 3, 4}


def test_festivals_own_duration_tree_survives_a_round_trip():
    forms = read_sexprs("/usr/share/festival/gswdurtreeZ.scm")
    (tree,) = (form[2][1] for form in forms if form[1] == "gsw_duration_cart_tree")
    again = wagon.tree_to_sexpr(wagon.tree_from_sexpr(tree))
    script = f"(require 'gswdurtreeZ) {define('ours', again)} (emit ours)"
    ours, theirs = festival(script + "(emit gsw_duration_cart_tree)")
    assert ours == theirs
    assert len(str(ours)) > 5000


@pytest.mark.parametrize("text", ["", "(1)", "((a < b) ((1)) ((2)))", "((a ~ 1) ((1)) ((2)))"])
def test_what_is_not_a_tree_is_refused(text):
    with pytest.raises(FormatError):
        wagon.parse_tree(text)


@pytest.mark.parametrize("line", ["1 a 2", "1 z 2 x", "1,5 a 2 x"])
def test_bad_data_names_its_line(line):
    with pytest.raises(FormatError, match="line 3"):
        wagon.parse_data(f"1 a 2 x\n\n{line}", FIELDS)
