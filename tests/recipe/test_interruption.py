"""The same voice, byte for byte, however the build is run or disturbed."""

import os
import random
import shutil
import signal
import subprocess
import sys
import time
from functools import partial

import pytest

from tests.commands import VB, run_vb
from tests.recipe.building import contents, rebuild
from tests.recipe.test_carrying_over import TRAINED, carried, retype
from voicebuild.directory.creating import create_voice

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs process groups")


@pytest.fixture
def unbuilt(tmp_path, spoken_corpus):
    create_voice(tmp_path / "voice", "en", name="tiny", source=spoken_corpus)
    return tmp_path / "voice"


def start_build(*arguments):
    command = [*VB, "build", *map(str, arguments)]
    pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    # A test run in the background ignores Ctrl-C, and the build would inherit that.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    return subprocess.Popen(command, **pipes, text=True, start_new_session=True, preexec_fn=heed)


def test_killed_builds_end_in_the_same_voice(unbuilt, built_voice):
    draw, messages = random.Random(0), []
    for turn, stage in enumerate(["analysis", "label", "prosody", "train"]):
        with start_build(unbuilt, "--jobs", 2) as build:
            next(line for line in build.stderr if line.startswith(f"{stage}:"))
            time.sleep(draw.uniform(0, 1))
            os.killpg(build.pid, (signal.SIGKILL, signal.SIGINT)[turn % 2])
            messages.append(build.stderr.read())
        assert build.returncode in (-signal.SIGKILL, -signal.SIGINT, 130)
    assert "Traceback" not in "".join(messages)
    run_vb("build", unbuilt, "--jobs", 2, "--until", "voice")
    assert (unbuilt / "voice.vb").read_bytes() == (built_voice / "voice.vb").read_bytes()
    assert not list(unbuilt.rglob("*.vb-partial"))


@pytest.mark.parametrize(
    ("ending", "fate"), [("os.kill(os.getpid(), 9)", "was interrupted"), ("1 / 0", "failed")]
)
def test_status_names_the_stage_that_did_not_finish(own_voice, ending, fate):
    (own_voice / "report.html").unlink()
    script = (
        "import os, sys, voicebuild, voicebuild.recipe.stages.report as stage; "
        f"stage.run = lambda _: {ending}; voicebuild.build(sys.argv[1], jobs=1)"
    )
    assert subprocess.run([VB[0], "-c", script, own_voice], capture_output=True).returncode
    assert f"report    {fate}" in run_vb("status", own_voice).stdout.decode()
    rebuild(own_voice)
    (own_voice / "report.html").unlink()
    assert "report    report.html changed" in run_vb("status", own_voice).stdout.decode()


def test_a_killed_rebuild_carries_over_what_an_undisturbed_one_does(own_voice, tmp_path):
    retype(own_voice)
    undisturbed = shutil.copytree(own_voice, tmp_path / "undisturbed")
    rebuild(undisturbed, until="voice")
    for stage in TRAINED:
        (log := own_voice / "build/build.log").write_text("")
        with start_build(own_voice, "--jobs", 1) as build:
            # Once the stage has recalled a model, and so is in the middle of its work.
            while "carried over" not in log.read_text("utf-8").partition(f"{stage}: started")[2]:
                assert build.poll() is None
                time.sleep(0.005)
            os.killpg(build.pid, signal.SIGKILL)
    rebuild(own_voice, until="voice")
    assert carried(own_voice) == TRAINED
    made = "voice.vb", "lab/*", "prosody/*"
    assert contents(own_voice, *made) == contents(undisturbed, *made)


@pytest.fixture
def cluster(tmp_path):
    """A scheduler's address on loopback, and its two workers."""
    from distributed import Client

    dask, contact = (sys.executable, "-m", "dask"), tmp_path / "scheduler.json"
    local = ("--scheduler-file", contact, "--host", "127.0.0.1", "--no-dashboard")
    local += ("--dashboard-address", "127.0.0.1:0")
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": tmp_path}
    scheduler = subprocess.Popen([*dask, "scheduler", *local, "--port", "0"], **quiet)
    worker = [*dask, "worker", *local, "--nthreads", "1", "--no-nanny"]
    workers = [subprocess.Popen(worker, **quiet) for _ in range(2)]
    try:
        with Client(scheduler_file=contact, timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
            address = client.scheduler.address
        yield address, workers
    finally:
        for process in (*workers, scheduler):
            process.kill()
            process.wait()


def test_a_cluster_that_loses_a_worker_builds_the_same_voice(unbuilt, built_voice, cluster):
    address, workers = cluster
    with start_build(unbuilt, "--scheduler", address, "--until", "voice") as build:
        next(line for line in build.stderr if line.startswith("train:"))
        time.sleep(1)
        workers[0].kill()
        messages = build.stderr.read()
    assert build.returncode == 0, messages
    assert (unbuilt / "voice.vb").read_bytes() == (built_voice / "voice.vb").read_bytes()
