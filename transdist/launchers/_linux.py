"""A desktop entry, with an icon and a file type, as freedesktop.org specifies them."""

import re
import shutil
import subprocess
from pathlib import Path

import platformdirs

from ._identity import PROJECT_EXTENSION, PROJECT_TYPE_DESCRIPTION, SUMMARY, icon_bytes

PLACE = "the applications menu"

_ENTRY = "applications/transdist.desktop"
_ICON = "icons/hicolor/scalable/apps/transdist.svg"
_FILE_TYPE = "mime/packages/transdist.xml"
_MIME_TYPE = "application/x-transdist-project"
_FILE_TYPE_TEXT = f"""<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="{_MIME_TYPE}">
    <comment>{PROJECT_TYPE_DESCRIPTION}</comment>
    <sub-class-of type="application/zip"/>
    <icon name="transdist"/>
    <glob pattern="*.{PROJECT_EXTENSION}"/>
  </mime-type>
</mime-info>
"""


def add(command: list[str]) -> Path:
    """Write the entry that runs this command, and return its path."""
    entry = (
        "[Desktop Entry]\nType=Application\nName=transdist\n"
        f"Comment={SUMMARY}\nExec={' '.join(map(_quoted, command))} %F\nIcon=transdist\n"
        f"Terminal=false\nCategories=Science;Biology;\nMimeType={_MIME_TYPE};\n"
        "StartupWMClass=transdist\n"
    )
    data = platformdirs.user_data_path()
    contents = {
        _ENTRY: entry.encode(),
        _ICON: icon_bytes("svg"),
        _FILE_TYPE: _FILE_TYPE_TEXT.encode(),
    }
    for name, content in contents.items():
        (data / name).parent.mkdir(parents=True, exist_ok=True)
        (data / name).write_bytes(content)
    _update_databases(data)
    return data / _ENTRY


def remove() -> bool:
    """Delete the files, and say whether there were any."""
    data = platformdirs.user_data_path()
    present = [data / name for name in (_ENTRY, _ICON, _FILE_TYPE) if (data / name).exists()]
    for path in present:
        path.unlink()
    if present:
        _update_databases(data)
    return bool(present)


def _quoted(word: str) -> str:
    """Quote a word for an Exec line, which is unescaped twice: as a value, then as a command."""
    if not re.fullmatch(r"[\w./-]+", word):
        word = '"' + re.sub(r'(["`$\\])', r"\\\1", word) + '"'
    return word.replace("\\", "\\\\").replace("%", "%%")


def _update_databases(data: Path) -> None:
    """Rebuild the caches of file types and of applications.

    A system without these programs has no file manager that would read their results.
    """
    for database, folder in (("mime", "mime"), ("desktop", "applications")):
        if program := shutil.which(f"update-{database}-database"):
            subprocess.run([program, data / folder], capture_output=True)
