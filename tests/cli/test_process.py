"""What only a real process shows: imports, signals, terminals and the compiler's cache."""

import os
import pty
import signal
import subprocess
import sys

from tests.synthetic import family, fasta

MAIN = "from transdist.cli._main import main; main()"
CLI = [sys.executable, "-c", MAIN]


def test_help_and_early_errors_import_nothing_heavy():
    program = (
        "import sys; from transdist.cli._main import run;"
        "run(['--help']); run(['tree', '--example', '--outgroup', 'x']);"
        "print({'numpy', 'numba', 'skbio', 'rich', 'matplotlib'} & set(sys.modules))"
    )
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert result.stdout.splitlines()[-1] == "set()"


def test_ctrl_c_under_a_progress_bar(tmp_path):
    (tmp_path / "in.fa").write_text(fasta(family(0, 1000, length=1500)))
    screen, terminal = pty.openpty()
    process = subprocess.Popen(
        [*CLI, "tree", "in.fa", "--graph", "full", "-o", "out.nwk"],
        cwd=tmp_path,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        # A test runner started in the background hands down an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(terminal)
    try:
        shown = b""
        while b"Comparing pairs" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        while b"Interrupted." not in shown:
            shown += os.read(screen, 4096)
        assert process.wait() == 130
    finally:
        process.kill()
        os.close(screen)
    assert b"\x1b[?25h" in shown  # the cursor is given back
    assert [path.name for path in tmp_path.iterdir()] == ["in.fa"]


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    command = [*CLI, "script", "--example", "--quiet"]
    result = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (result.returncode, result.stderr) == (141, b"")


def test_the_first_run_says_that_it_compiles_and_compiles_only_what_it_needs(tmp_path):
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    first, second = (
        subprocess.run([*CLI, "matrix", "--example"], capture_output=True, text=True, env=env)
        for _ in range(2)
    )
    assert first.stderr.count("Compiling") == 1
    assert (second.stderr, second.stdout) == ("", first.stdout)
    compiled = {path.name.split(".")[0] for path in tmp_path.rglob("*.nbi")}
    assert "_sweep" in compiled
    assert not compiled & {"_points", "_suffix_array"}
