"""The formats in which one kind of result can be written, and the file endings that mean each."""

from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from .._core.settings import check_choice

_Name = TypeVar("_Name", bound=str)


class FileFormat(NamedTuple):
    title: str
    suffixes: tuple[str, ...]  # the usual one first


class FileFormats(Generic[_Name]):
    """The first format is the default, and of two with the same ending the first has it."""

    def __init__(self, formats: dict[_Name, FileFormat]) -> None:
        self.formats = formats
        self.names = tuple(formats)

    def only(self, *names: _Name) -> "FileFormats[_Name]":
        return FileFormats({name: self.formats[name] for name in names})

    def choose(
        self, path: Path | None, asked: _Name | None = None, default: _Name | None = None
    ) -> _Name:
        """The format that was asked for, or else the one that the path suggests."""
        if asked:
            check_choice("format", asked, self.names)
            return asked
        suffix = path.suffix.lower() if path else None
        fitting = (name for name, own in self.formats.items() if suffix in own.suffixes)
        return next(fitting, default or self.names[0])
