import shutil
import subprocess
import sys
import time

import numpy as np
import pytest

import transdist
from tests.conftest import ROOT, copy_folder
from tests.synthetic import family, fasta, reverse_complement

# Every later release must go on from this: never write it again.
VERSION_1 = ROOT / "tests/distances/version1-work"
CLI = [sys.executable, "-m", "transdist.cli"]
# Windows sends Ctrl-C only to a whole console, so the process raises it when a file appears.
WITH_CTRL_C = """
import os, signal, threading, time
from transdist.cli._main import main

def watch():
    while not os.path.exists("ctrl-c"):
        time.sleep(0.005)
    signal.raise_signal(signal.SIGINT)

signal.signal(signal.SIGINT, signal.SIG_DFL)  # a test runner in the background ignores it
threading.Thread(target=watch, daemon=True).start()
main()
"""
SEQUENCES = family(1, 12, 200)
SLOW = {"graph": "full"}  # a tile for each source


def run(sequences, folder, stop_after=None, **settings):
    """The distances, and how many pairs had to be compared for them."""
    totals = []

    def progress(_, done, total):
        totals.append(total)
        if stop_after is not None and done >= stop_after:
            raise InterruptedError

    found = transdist.distances(sequences, work_dir=folder, progress=progress, **settings)
    return found.data, totals[0]


@pytest.mark.parametrize("settings", [SLOW, SLOW | {"preset": "classic"}, {"distance": "f84"}])
def test_a_stopped_run_goes_on_to_the_same_result(tmp_path, settings):
    expected, total = run(SEQUENCES, None, **settings)
    with pytest.raises(InterruptedError):
        run(SEQUENCES, tmp_path, 20, **settings)
    found, left = run(SEQUENCES, tmp_path, **settings)
    assert np.array_equal(found, expected)
    assert 0 < left <= total - 20
    assert run(SEQUENCES, tmp_path, **settings)[1] == 0


def test_names_order_copies_and_the_tree_method_make_no_new_work(tmp_path):
    run(SEQUENCES, tmp_path)
    letters = [*reversed(SEQUENCES.values()), SEQUENCES["s0"], reverse_complement(SEQUENCES["s1"])]
    with pytest.warns(transdist.Notice, match="reverse-complemented"):
        assert run(letters, tmp_path)[1] == 0
    with pytest.warns(transdist.Notice, match="reverse-complemented"):
        assert run(letters, None)[1] == 66
    transdist.tree(SEQUENCES, method="bme", work_dir=tmp_path)
    assert len(list(tmp_path.iterdir())) == 1


@pytest.mark.parametrize("settings", [{}, SLOW, {"preset": "classic"}, {"direction": "both"}])
@pytest.mark.parametrize("order", [(True, False, True), (False, True, False)])
def test_directed_and_plain_runs_share_a_folder(tmp_path, settings, order):
    for directed in order:
        found, left = run(SEQUENCES, tmp_path, directed=directed, **settings)
        assert np.array_equal(found, run(SEQUENCES, None, directed=directed, **settings)[0])
    assert left == 0


def test_the_command_says_when_it_cannot_use_the_work_that_is_there(cli):
    assert cli("matrix", "--example", "--work-dir", "work").messages == []
    (message,) = cli("matrix", "--example", "--work-dir", "work", "--min-length", "8").messages
    assert message.startswith("Starting afresh in work")


@pytest.mark.parametrize(
    "change",
    [{"min_length": 8}, {"transversions": 2}, {"inversions": True}, {"distance": "p"}, "a base"],
)
def test_tiles_of_another_run_are_never_used_even_if_moved_in(tmp_path, change):
    run(SEQUENCES, tmp_path / "first")
    sequences = SEQUENCES
    settings = change
    if change == "a base":
        sequences = SEQUENCES | {"s3": "N" + SEQUENCES["s3"][1:]}
        settings = {}
    with pytest.raises(InterruptedError):
        run(sequences, tmp_path / "second", 0, **settings)
    for path in tmp_path.glob("first/*/*.tiles"):
        shutil.copyfile(path, next(tmp_path.glob("second/*")) / path.name)
    for folder in ("first", "second"):
        found, left = run(sequences, tmp_path / folder, **settings)
        assert left == 66
        assert np.array_equal(found, run(sequences, None, **settings)[0])


def test_cut_or_damaged_tiles_are_done_again(tmp_path):
    expected, _ = run(SEQUENCES, tmp_path, threads=1, **SLOW)
    (path,) = tmp_path.glob("*/*.tiles")
    whole = path.read_bytes()
    for place in range(0, len(whole), 13):
        for damaged in (
            whole[:place],
            whole[:place] + bytes([whole[place] ^ 16]) + whole[place + 1 :],
        ):
            for old in tmp_path.glob("*/*.tiles"):
                old.unlink()
            path.write_bytes(damaged)
            found, left = run(SEQUENCES, tmp_path, **SLOW)
            assert left > 0
            assert np.array_equal(found, expected)


def test_a_version_1_folder_is_used(tmp_path):
    copy_folder(VERSION_1, tmp_path / "work")
    found, left = run(SEQUENCES, tmp_path / "work", min_length=6, **SLOW)
    assert left == 66 - 21
    assert found == pytest.approx(run(SEQUENCES, None, min_length=6, **SLOW)[0], abs=1e-9)


@pytest.fixture
def command(tmp_path):
    (tmp_path / "in.fa").write_text(fasta(family(2, 70, 1200, 0.01)))
    return [*CLI, "matrix", str(tmp_path / "in.fa"), "--graph", "full"]


def check_goes_on(command, folder):
    resumed = subprocess.run([*command, "--work-dir", folder], capture_output=True, check=True)
    assert b"Going on from" in resumed.stderr
    assert b"has 2,415 of" not in resumed.stderr
    assert resumed.stdout == subprocess.run(command, capture_output=True, check=True).stdout


def test_it_goes_on_after_ctrl_c_and_kill_9(tmp_path, command):
    interruptible = [sys.executable, "-c", WITH_CTRL_C, *command[len(CLI) :]]
    for number, words in enumerate((command, interruptible), 1):
        process = subprocess.Popen(
            [*words, "--work-dir", "work", "-q"], stderr=subprocess.PIPE, cwd=tmp_path
        )
        # Not stat: Windows brings the size in a folder up to date only when the file is closed.
        while sum(bool(path.read_bytes()) for path in tmp_path.glob("work/*/*.tiles")) < number:
            assert process.poll() is None
            time.sleep(0.005)
        if words is command:
            process.kill()
        else:
            (tmp_path / "ctrl-c").touch()
        errors = process.communicate()[1]
    assert process.returncode == 130
    assert b"goes on from the tiles" in errors
    check_goes_on(command, tmp_path / "work")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on a process's files")
def test_it_goes_on_after_a_write_that_failed_halfway(tmp_path, command):
    import resource

    transdist.distances(SEQUENCES, **SLOW)  # the kernels' own files are larger than the limit
    failed = subprocess.run(
        [*command, "--work-dir", tmp_path / "work", "-q"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5001, 5001)),
    )
    assert failed.returncode == 1
    assert failed.stdout == ""
    assert failed.stderr.count("\n") == 1
    assert "the finished tiles are kept" in failed.stderr
    check_goes_on(command, tmp_path / "work")


def test_a_folder_without_room_or_that_is_a_file_is_refused_first(cli, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    assert "a file has that name" in cli("tree", "--example", "--work-dir", "file").messages[0]
    usage = shutil.disk_usage(tmp_path)._replace(free=10_000)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    assert "make room" in cli("tree", "--example", "--work-dir", "work").messages[0]
    assert not list(tmp_path.glob("work/*/*.tiles"))
