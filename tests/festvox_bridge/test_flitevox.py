import copy
import itertools

import numpy as np
import pytest

from festvox_bridge.errors import FormatError
from festvox_bridge.flite_cart import CartNode, compile_cart
from festvox_bridge.flitevox import (
    DurationModel,
    StateDuration,
    format_flitevox,
    parse_flitevox,
    quantise,
)
from festvox_bridge.wagon import Leaf, Question, find_leaf
from tests.engines import flite, run_tool


@pytest.fixture(scope="module")
def dump(tmp_path_factory):
    path = tmp_path_factory.mktemp("flite") / "slt.flitevox"
    run_tool("flite", "-voice", "slt", "-voicedump", path)
    return path.read_bytes()


@pytest.fixture(scope="module")
def slt(dump):
    return parse_flitevox(dump)


def test_flites_own_voice_is_written_back_byte_for_byte(dump, slt):
    assert (slt.name, slt.sample_rate, slt.band_filters.shape) == ("cmu_us_slt", 16000, (5, 48))
    assert format_flitevox(slt) == dump


def test_flite_walks_subset_questions_as_wagon_does(tmp_path, slt):
    name, after = "R:segstate.parent.name", "R:segstate.parent.R:Segment.n.name"
    inner = Question(after, "in", ["t", "pau", "iy"], Leaf([2.0]), Leaf([3.0]))
    rest = Question(
        name, "in", [], Leaf([9.0]), Question(name, "is", "pau", Leaf([4.0]), Leaf([5.0]))
    )
    tree = Question(name, "in", ["s", "ae", "k", "t"], inner, rest)
    voice = copy.copy(slt)
    statistics = [StateDuration(0.0, 0.01, state) for state in slt.states]
    voice.duration_models = [DurationModel(statistics, compile_cart(tree))]
    (tmp_path / "a.flitevox").write_bytes(format_flitevox(voice))
    printed = flite(tmp_path / "a.flitevox", "we see cats", "-psdur")[2]
    phones, ends = zip(*(word.split(":") for word in printed.split()), strict=True)
    pairs = itertools.pairwise([*phones, "0"])
    expected = [find_leaf(tree, {name: a, after: b}).prediction for a, b in pairs]
    assert set(expected) == {2, 3, 4, 5}
    assert np.diff([0, *map(float, ends)]) / 0.03 == pytest.approx(expected, abs=0.05)


def test_quantised_vectors_are_within_half_a_step():
    models = [np.random.default_rng(seed).normal(size=(50, 3)) * [1, 100, 0] for seed in (0, 1)]
    levels, minima, ranges = quantise(models)
    for rows, stored in zip(models, levels, strict=True):
        assert (np.abs(minima + ranges * stored / 65535 - rows) <= ranges * 0.51 / 65535).all()


@pytest.mark.parametrize(
    "tree",
    [[], [CartNode(1.0, "a", "<", 0), CartNode(1.0)], [CartNode(1.0)] * 70000],
    ids=["empty", "loop", "huge"],
)
def test_trees_that_would_crash_flite_are_not_written(slt, tree):
    voice = copy.copy(slt)
    voice.duration_models = [DurationModel(slt.duration_models[0].statistics, tree)]
    with pytest.raises(FormatError):
        format_flitevox(voice)


def test_a_truncated_file_is_refused(dump):
    with pytest.raises(FormatError, match="truncated"):
        parse_flitevox(dump[:5000])
