"""Each shell that this machine has must hand the words back as they were."""

import json
import shutil
import subprocess
import sys

import psutil
import pytest

from transdist._core.shells import join_command, users_shell

WORDS = [
    "tree", "--min-length", "8", "0.5", "007", r"C:\Users\ann\16s.fasta", r"C:\My genes\a&b (2).fa",
    "it's", "Müller", "5\u2032UTR, #1; x|y", "$HOME `a`", "50% of %PATH%", "a^b", "@x", "-a.b",
]  # fmt: skip
ECHO = [sys.executable, "-c", "import json, sys; print(json.dumps(sys.argv[1:]))"]


def test_the_systems_own_shell():
    shell = "cmd" if sys.platform == "win32" else "posix"
    words = [*WORDS, 'a "quoted" name', "folder\\ with an end\\"]
    command = join_command([*ECHO, *words], shell)
    assert json.loads(subprocess.run(command, shell=True, capture_output=True).stdout) == words


@pytest.mark.parametrize(
    ("shell", "word", "quoted"),
    [
        ("cmd", r"C:\Users\ann\16s.fasta", r"C:\Users\ann\16s.fasta"),
        ("cmd", r"C:\My genes\a&b.fa", r'"C:\My genes\a&b.fa"'),
        ("cmd", "50%", '^"50^%^"'),
        ("powershell", r"C:\My genes\it's.fa", '''"C:\\My genes\\it's.fa"'''),
        ("powershell", "$it's", "'$it''s'"),
    ],
)
def test_the_quoting_of_windows(shell, word, quoted):
    assert join_command(["transdist-cli", word], shell) == f"transdist-cli {quoted}"


def test_powershell_calls_a_quoted_program():
    assert (
        join_command([r"C:\My Python\python", "-m"], "powershell") == r'& "C:\My Python\python" -m'
    )
    if powershell := shutil.which("pwsh"):
        command = [
            powershell,
            "-NoProfile",
            "-Command",
            join_command([*ECHO, *WORDS], "powershell"),
        ]
        assert json.loads(subprocess.run(command, capture_output=True).stdout) == WORDS


def test_a_parent_process_that_cannot_be_read_leaves_the_usual_shell(monkeypatch):
    def fail(_):
        raise OSError(87, "Invalid parameter")

    monkeypatch.setattr(psutil.Process, "parents", fail)
    monkeypatch.setattr(sys, "platform", "win32")
    assert users_shell() == "powershell"
