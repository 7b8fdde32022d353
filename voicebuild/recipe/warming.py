"""Getting the workers ready while the main process has serial work to do.

Each must import numba and load its kernels. In a first build they must also compile them, and
then one takes the tree learner while the others go on to the analysis.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from voicebuild.parallel import meanwhile
from voicebuild.recipe.workers import Workers


@contextmanager
def warming_up(workers: Workers) -> Iterator[None]:
    if workers.scheduler:  # a cluster's workers outlive a build, and stay warm
        yield
        return
    with workers.active(), meanwhile(_grow_a_tree, _analyse_a_tone):
        yield


def _grow_a_tree() -> None:
    import numpy as np

    from voicebuild.cart.estimators import RegressionForest
    from voicebuild.cart.table import Column, Table

    table = Table((Column("x"),), np.arange(8, dtype=np.float32)[:, None])
    RegressionForest(n_trees=1, min_leaf=1).fit(table, table.values).trees_.leaves(table)


def _analyse_a_tone() -> None:
    import numpy as np

    from voicebuild.dsp.analysis import Analyser
    from voicebuild.dsp.dtw import warp
    from voicebuild.dsp.sums import sum_by

    mcep = Analyser(16_000, 24, 100.0, 300.0).analyse(np.sin(np.arange(4000) / 13)).mcep
    warp(mcep, sum_by(np.arange(len(mcep)), len(mcep), mcep))
