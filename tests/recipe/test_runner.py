import errno
import multiprocessing
import operator
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from filelock import FileLock

import voicebuild
from tests.commands import run_vb
from tests.recipe.building import rebuild
from voicebuild.directory.paths import VoiceDirectory
from voicebuild.parallel import parallel_map
from voicebuild.recipe.runner import Runner
from voicebuild.recipe.warming import warming_up
from voicebuild.recipe.workers import Workers


def log_of(root):
    return (root / "build/build.log").read_text(encoding="utf-8")


def test_a_moved_directory_with_touched_files_has_nothing_to_do(own_voice):
    for path in (own_voice / "wav").iterdir():
        os.utime(path)
    assert rebuild(own_voice) == []
    assert run_vb("status", own_voice).stdout.count(b"up to date") == 11


def test_a_setting_reruns_its_stage_and_those_after_it(own_voice, built_voice):
    assert rebuild(own_voice, {"train.trees": 2}, until="voice") == ["train", "voice"]
    assert b"train.trees=2" in run_vb("status", own_voice).stdout
    status = Runner(VoiceDirectory.open(own_voice), {}).status()
    assert status["train"] == "the setting train.trees changed"
    assert rebuild(own_voice, until="train") == ["train", "voice"]
    assert (own_voice / "voice.vb").read_bytes() == (built_voice / "voice.vb").read_bytes()


def test_damaged_and_deleted_files_are_made_again(own_voice, built_voice):
    first, second, *_ = sorted((own_voice / "build/cache/analysis").glob("*.tracks"))
    first.unlink()
    second.write_bytes(second.read_bytes()[:-40] + b"x" * 40)
    (own_voice / "build/text/utterances.jsonl").write_text("junk")
    (own_voice / "build/digests.json").write_text("[1")
    (own_voice / "build/language/stage.json").write_text("{}")
    (own_voice / "voice.vb").unlink()
    assert rebuild(own_voice) == ["language", "text", "analysis", "voice"]
    assert "2 recordings analysed" in log_of(own_voice)
    assert (own_voice / "voice.vb").read_bytes() == (built_voice / "voice.vb").read_bytes()


def test_a_second_build_is_turned_away(own_voice):
    with FileLock(own_voice / "build/lock"):
        assert "another build is running" in run_vb("build", own_voice, status=1).stderr


def test_a_failed_stage_says_why_and_leaves_the_voice_speaking(own_voice):
    shutil.rmtree(own_voice / "wav")
    assert "The build stopped in the" in run_vb("build", own_voice, status=1).stderr
    assert voicebuild.Voice.load(own_voice).say("Still here.").seconds > 0.5


def test_a_full_disk_loses_nothing(own_voice, built_voice, monkeypatch):
    def fill_up(self, content):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", fill_up)
        with pytest.raises(OSError, match="No space left") as caught:
            rebuild(own_voice, {"train.trees": 2})
    assert str(own_voice) in caught.value.filename
    assert (own_voice / "voice.vb").read_bytes() == (built_voice / "voice.vb").read_bytes()
    assert not list(own_voice.rglob("*.vb-partial"))
    assert rebuild(own_voice) == []


def test_a_dead_worker_is_explained():
    with (
        pytest.raises(voicebuild.VoicebuildError, match="process died"),
        Workers(2).active(),
    ):
        list(parallel_map(os._exit, [1, 1], "dying"))


def test_the_workers_that_were_warmed_up_do_the_work():
    workers = Workers(2)
    with warming_up(workers):
        warm = {child.pid for child in multiprocessing.active_children()}
    with workers.active():
        assert set(parallel_map(operator.call, [os.getpid] * 4, "asking")) <= warm


def test_a_large_array_reaches_a_worker_writable():
    """numba would compile its kernels again for a read-only one."""
    is_writable = operator.attrgetter("flags.writeable")
    with Workers(2).active():
        assert list(parallel_map(is_writable, [np.zeros(2**20)] * 2, "asking")) == [True, True]


@pytest.mark.parametrize("jobs", [1, 2])
def test_one_bad_directory_does_not_hold_up_the_others(own_voice, tmp_path, jobs):
    empty = tmp_path / "empty"
    empty.mkdir()
    shutil.copy(own_voice / "voice.toml", empty)
    done = run_vb("build", empty, own_voice, "--jobs", jobs, status=1)
    assert f"{own_voice}: built" in done.stdout.decode()
    assert "The build stopped in the import stage" in done.stderr
    assert f"1 of 2 failed: {empty}" in done.stderr


def test_a_rebuild_says_when_the_units_are_out_of_date(own_voice):
    run_vb("units", own_voice, "--jobs", 1)
    assert "vb units" not in run_vb("build", own_voice).stderr
    changed = ("--until", "prosody", "--set", "prosody.break_labels=none", "--jobs", 1)
    assert "`vb units` renews them" in run_vb("build", own_voice, *changed).stderr
