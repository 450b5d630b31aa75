"""Command lines quoted for the shell that they will be pasted into."""

import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Literal

Shell = Literal["posix", "powershell", "cmd"]

SHELL_TITLES: dict[Shell, str] = {
    "powershell": "PowerShell",
    "cmd": "Command Prompt",
    "posix": "bash or zsh",
}
_SHELL_OF_PROGRAM: dict[str, Shell] = {
    "cmd.exe": "cmd",
    "powershell.exe": "powershell",
    "pwsh.exe": "powershell",
    "bash.exe": "posix",
}
# The words that need no quotes. PowerShell would split -a.b in two, and take a leading digit for a
# number such as 1e3 or 2kb.
_PLAIN_ON_WINDOWS = re.compile(r"--?[A-Za-z][\w-]*|[1-9]\d*|[A-Za-z][\w.:/\\-]*", re.ASCII)
# PowerShell takes typographic quotation marks for plain ones.
_SINGLE_QUOTES = "'\u2018\u2019\u201a\u201b"
_DOUBLE_QUOTES = '"\u201c\u201d\u201e'


def users_shell() -> Shell:
    """Guess the user's shell.

    On Windows, that is the one that started this program, or else the one that Terminal opens.
    """
    if sys.platform == "win32":
        import psutil

        with suppress(psutil.Error, OSError):  # it is only a guess, which the user can change
            for process in psutil.Process().parents():
                if shell := _SHELL_OF_PROGRAM.get(process.name().lower()):
                    return shell
    return "powershell" if sys.platform == "win32" else "posix"


def cli_program() -> list[str]:
    """Return the words that start transdist's command-line program on this machine.

    If `transdist-cli` is not on the PATH, as in an environment that is not activated, it is started
    through this Python.
    """
    if shutil.which("transdist-cli"):
        return ["transdist-cli"]
    python = Path(sys.executable)
    # pythonw has no console to print to.
    console_python = python.with_name(python.name.replace("pythonw", "python"))
    return [str(console_python), "-m", "transdist.cli"]


def join_command(words: Sequence[str], shell: Shell) -> str:
    """Return the words as one command line, quoted for this shell.

    Where they can, the two Windows shells get the same text, so a wrong guess does no harm.
    """
    if shell == "posix":
        return shlex.join(words)
    if shell == "cmd":
        return " ".join(map(_quoted_for_cmd, words))
    # Without the call operator, a quoted program is only a string.
    call = "" if _PLAIN_ON_WINDOWS.fullmatch(words[0]) else "& "
    return call + " ".join(map(_quoted_for_powershell, words))


def _quoted_for_cmd(word: str) -> str:
    if _PLAIN_ON_WINDOWS.fullmatch(word):
        return word
    # list2cmdline quotes a word only if it has a blank, so one is added and then taken out.
    quoted_with_blank = subprocess.list2cmdline([f" {word}"])
    quoted = '"' + quoted_with_blank.removeprefix('" ')
    if '"' in word or "%" in word:
        # Quotes do not protect these two from cmd. So every special character is escaped with a
        # caret instead, the quotes included.
        return re.sub(r'([\^"%&|<>()])', r"^\1", quoted)
    return quoted


def _quoted_for_powershell(word: str) -> str:
    if _PLAIN_ON_WINDOWS.fullmatch(word):
        return word
    if set(word).isdisjoint(f"$`{_DOUBLE_QUOTES}"):
        return f'"{word}"'
    # Between single quotes nothing is expanded, and a single quote is written twice.
    return "'" + re.sub(f"([{_SINGLE_QUOTES}])", r"\1\1", word) + "'"
