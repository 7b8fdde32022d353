import numpy as np

from festvox_bridge.sexpr import read_sexprs
from festvox_bridge.wagon import find_leaf, tree_from_sexpr
from tests.engines import run_tool
from voicebuild.cart.estimators import ClassificationTree, RegressionTree
from voicebuild.cart.table import Table

SYMBOLS = {"left": list("abcdefgh"), "right": list("pqrstu"), "idle": list("xyz")}


def symbolic_rows(seed, count):
    random = np.random.default_rng(seed)
    columns = {name: random.choice(symbols, count) for name, symbols in SYMBOLS.items()}
    signal = 2.0 * np.isin(columns["left"], list("aceh")) + np.isin(columns["right"], list("qt"))
    return columns, signal, signal + random.normal(0, 0.4, count)


def wagon_answers(folder, target_type, columns, targets, unseen):
    fields = "".join(f"({name} {' '.join(symbols)})" for name, symbols in SYMBOLS.items())
    (folder / "desc").write_text(f"((target {target_type}){fields})")
    rows = zip(targets, *columns.values(), strict=True)
    (folder / "data").write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
    files = ("-desc", folder / "desc", "-data", folder / "data", "-o", folder / "tree")
    run_tool("wagon", *files, "-stop", "20", "-quiet")
    tree = tree_from_sexpr(read_sexprs(folder / "tree")[0])
    cases = (dict(zip(unseen, row, strict=True)) for row in zip(*unseen.values(), strict=True))
    return [find_leaf(tree, case).answer[-1] for case in cases]


def test_regression_on_symbols_is_as_good_as_wagons(tmp_path):
    (columns, _, targets), (unseen, truth, _) = symbolic_rows(0, 3000), symbolic_rows(1, 500)
    theirs = np.array(wagon_answers(tmp_path, "float", columns, targets, unseen), float)
    tree = RegressionTree(min_leaf=20, prune="one_se").fit(Table.from_columns(columns), targets)
    ours = tree.trees_.predict(Table.from_columns(unseen))[:, 0]
    assert np.corrcoef(ours, theirs)[0, 1] > 0.98
    assert np.std(ours - truth) <= np.std(theirs - truth)
    assert tree.trees_.n_leaves == 4


def test_classification_on_symbols_agrees_with_wagon(tmp_path):
    (columns, _, targets), (unseen, _, _) = symbolic_rows(0, 3000), symbolic_rows(1, 500)
    labels = np.where(targets > 1.5, "high", "low")
    theirs = wagon_answers(tmp_path, "high low", columns, labels, unseen)
    tree = ClassificationTree(min_leaf=20).fit(Table.from_columns(columns), labels)
    assert tree.trees_.classify(Table.from_columns(unseen)) == list(map(str, theirs))
