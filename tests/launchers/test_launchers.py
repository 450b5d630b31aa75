import configparser
import os
import plistlib
import shlex
import subprocess
import sys
from pathlib import Path

import platformdirs
import pytest
from PIL import Image

from tests.conftest import only_on
from transdist import TransdistError
from transdist.launchers import _linux, _macos

COMMAND = ["/my envs/it's 100%/python", "-m", "transdist"]


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setattr(platformdirs, "user_data_path", lambda *_, **__: tmp_path / "data")
    return tmp_path


@only_on("linux", "this menu")
def test_the_command_adds_an_entry_that_starts_the_window_and_removes_it(cli, home):
    assert cli("launcher", "add").messages[0].startswith("Added transdist to the applications menu")
    entry = configparser.ConfigParser(interpolation=None)
    entry.read(home / "data/applications/transdist.desktop")
    *command, no_console, files = shlex.split(entry["Desktop Entry"]["Exec"])
    assert no_console == "--no-console"
    assert files == "%F"
    assert subprocess.check_output([*command, "--version"], text=True).startswith("transdist 0.")
    assert (home / "data/icons/hicolor/scalable/apps/transdist.svg").exists()

    assert cli("launcher", "remove").messages[0].startswith("Removed")
    assert not [path for path in home.rglob("*transdist*") if path.is_file()]
    assert cli("launcher", "remove").messages[0].startswith("There is no launcher")


def test_a_desktop_entry_is_escaped_as_its_specification_says(home):
    lines = _linux.add([*COMMAND, "$x"]).read_text("utf-8").splitlines()
    assert r"""Exec="/my envs/it's 100%%/python" -m transdist "\\$x" %F""" in lines


def test_the_bundle_for_macos(home):
    contents = _macos.add(COMMAND) / "Contents"
    described = plistlib.loads((contents / "Info.plist").read_bytes())
    script = contents / "MacOS" / described["CFBundleExecutable"]
    assert os.access(script, os.X_OK)
    assert shlex.split(script.read_text("utf-8"), comments=True) == ["exec", *COMMAND, "$@"]
    with Image.open(contents / "Resources" / described["CFBundleIconFile"]) as icon:
        assert icon.format == "ICNS"
    (document,) = described["CFBundleDocumentTypes"]
    (kind,) = described["UTExportedTypeDeclarations"]
    assert document["LSItemContentTypes"] == [kind["UTTypeIdentifier"]]
    assert kind["UTTypeTagSpecification"] == {"public.filename-extension": ["transdist"]}
    assert _macos.remove() is True
    assert contents.parent.exists() is False
    assert _macos.remove() is False


def test_another_program_of_our_name_is_left_alone(home):
    (other := home / "Applications/transdist.app").mkdir(parents=True)
    with pytest.raises(TransdistError, match="is another program"):
        _macos.add(COMMAND)
    assert _macos.remove() is False
    assert other.exists() is True


@only_on("win32", "a Start menu and a registry")
def test_the_start_menu_and_the_file_type(cli, home, monkeypatch):
    import winreg

    from PySide6.QtCore import QFileInfo

    from transdist.launchers import _windows

    assert _windows._shortcut().parent.is_dir()
    # Whoever runs the tests keeps their own launcher.
    monkeypatch.setattr(_windows, "_shortcut", lambda: home / "transdist.lnk")
    monkeypatch.setattr(_windows, "_CLASSES", classes := "Software\\transdist-tests\\")

    def registered(key):
        return winreg.QueryValue(winreg.HKEY_CURRENT_USER, classes + key)

    assert cli("launcher", "add").code == 0
    pythonw = Path(sys.executable).with_name("pythonw.exe")
    kind = registered(".transdist")
    assert Path(QFileInfo(str(home / "transdist.lnk")).symLinkTarget()) == pythonw
    assert "-m transdist".encode("utf-16-le") in (home / "transdist.lnk").read_bytes()
    opening = f'"{pythonw}" -P -m transdist --no-console "%1"'
    assert registered(rf"{kind}\shell\open\command") == opening
    with Image.open(registered(rf"{kind}\DefaultIcon")) as icon:
        assert icon.format == "ICO"

    assert cli("launcher", "remove").messages == ["Removed transdist from the Start menu."]
    assert not [path for path in home.rglob("*") if path.is_file()]
    winreg.DeleteKey(winreg.HKEY_CURRENT_USER, classes.rstrip("\\"))  # it fails unless empty
