"""Notices (warnings for the user) as the window lists them.

The newest comes first, those with the same wording share a row, and paths lose their folders.
"""

import re
from typing import NamedTuple

# A folder's name: up to six words, without the punctuation that would end a clause.
_FOLDER = r"[^\s\\/:,;\"]+(?: [^\s\\/:,;\"]+){0,5}"
_FOLDERS = re.compile(
    r"(?<![^\s(\"'])"  # at the start, or after a blank, a bracket or a quotation mark
    r"(?:[A-Za-z]:|\\)?[\\/]"  # the root, after a drive or the first backslash of a network path
    rf"(?:(?![^\s\\/]*\.\w+ ){_FOLDER}[\\/])+"  # folders, but no file name with text after it
)
# A particular is a word that varies between like notices: a number, an identifier or a file name.
_PARTICULAR = re.compile(r"\S*(?:\d|_|\w\.\w)\S*")
_MAX_NAMES_LISTED = 6


class NoticeRow(NamedTuple):
    """The text of a row, and the notices that it stands for, in full."""

    text: str
    notices: list[str]


def digest(notices: list[str]) -> list[NoticeRow]:
    """Return a row for each set of notices that differ only in their particulars."""
    by_wording: dict[str, list[str]] = {}
    distinct = list(dict.fromkeys(notices))
    for notice in reversed(distinct):
        wording = _PARTICULAR.sub("", _without_folders(notice))
        by_wording.setdefault(wording, []).append(notice)
    return [NoticeRow(_merged_text(alike), alike) for alike in by_wording.values()]


def _without_folders(notice: str) -> str:
    return _FOLDERS.sub("", notice)


def _merged_text(alike: list[str]) -> str:
    """Return the first of these notices, followed by how many others there are, and about what."""
    newest, *others = map(_without_folders, alike)
    if not others:
        return newest
    names = _distinguishing_names(newest, others)
    ending = f"And {len(others):,} more like it"
    if names:
        ending += ": " + ", ".join(names[:_MAX_NAMES_LISTED])
    if len(names) > _MAX_NAMES_LISTED:
        ending += "\N{HORIZONTAL ELLIPSIS}"
    return f"{newest} ({ending})"


def _distinguishing_names(newest: str, others: list[str]) -> list[str]:
    """Return the first particular of each other notice that the newest lacks, if it is a name."""
    in_newest = set(_PARTICULAR.findall(newest))
    names = []
    for notice in others:
        new_words = [word for word in _PARTICULAR.findall(notice) if word not in in_newest]
        if new_words and re.search("[A-Za-z]{2}", new_words[0]):
            names.append(new_words[0].rstrip(",.:;"))
    return names
