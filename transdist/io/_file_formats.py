"""The formats in which one kind of result can be written, and the file endings that mean each."""

from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from .._core.compression import ending_of, is_compressed
from .._core.errors import SettingsError
from .._core.settings import check_choice
from ._endings import FASTA_ENDINGS, promises_a_format, refusal

_Name = TypeVar("_Name", bound=str)


class FileFormat(NamedTuple):
    """A format's name for people, and the endings of its files."""

    title: str
    suffixes: tuple[str, ...]  # the usual one first


class FileFormats(Generic[_Name]):
    """The formats of one kind of result, by the names that the user chooses among.

    The first format is the default, and of two with the same ending the first has it. `subject`
    names the result in messages. Only text can be compressed.
    """

    def __init__(
        self, formats: dict[_Name, FileFormat], subject: str = "this result", is_text: bool = True
    ) -> None:
        self.formats = formats
        self.names = tuple(formats)
        self._subject = subject
        self._is_text = is_text

    def only(self, *names: _Name) -> "FileFormats[_Name]":
        """Return just these formats, in this order."""
        formats = {name: self.formats[name] for name in names}
        return FileFormats(formats, self._subject, is_text=self._is_text)

    def check(self, path: Path | None) -> None:
        """Refuse a file whose ending promises none of these formats, but another."""
        if path is None:
            return
        ending = ending_of(path)
        if is_compressed(path) and not self._is_text:
            ending = path.suffix.lower()
        if promises_a_format(ending) and not self._names_with_ending(ending):
            endings = (file_format.suffixes[0] for file_format in self.formats.values())
            usual_endings = list(dict.fromkeys(endings))
            reason = refusal(ending, self._subject, usual_endings, is_text=self._is_text)
            raise SettingsError(f"{path}: {reason}")

    def choose(
        self, path: Path | None, asked: _Name | None = None, default: _Name | None = None
    ) -> _Name:
        """Return the format that was asked for, or else the one that the path suggests.

        `default` is for an ending that suggests none, or that suits it too.
        """
        if asked:
            check_choice("format", asked, self.names)
        self.check(path)
        fitting = self._names_with_ending(ending_of(path))
        if fitting and default not in fitting:
            default = fitting[0]
        return asked or default or self.names[0]

    def _names_with_ending(self, ending: str) -> list[_Name]:
        return [
            name for name, file_format in self.formats.items() if ending in file_format.suffixes
        ]


_TEXT = FileFormat("Text", (".txt",))
_JSON = FileFormat("JSON", (".json",))
_TSV = FileFormat("Tab-separated table", (".tsv",))
_CSV = FileFormat("Comma-separated table", (".csv",))

TEXT_FORMATS = FileFormats({"text": _TEXT})
LISTING_FORMATS = FileFormats({"text": _TEXT, "json": _JSON})
TABLE_FORMATS = FileFormats({"tsv": _TSV, "csv": _CSV}, "this table")
TABLE_OR_JSON_FORMATS = FileFormats({"tsv": _TSV, "csv": _CSV, "json": _JSON}, "this table")
SEQUENCE_FORMATS = FileFormats({"fasta": FileFormat("FASTA", FASTA_ENDINGS)})
STYLE_FORMATS = FileFormats({"style": FileFormat("transdist style", (".json",))}, "a style")
PROJECT_FORMATS = FileFormats(
    {"project": FileFormat("transdist project", (".transdist", ".zip"))}, "a project", is_text=False
)
STREAM_FORMATS = FileFormats(
    {"bits": FileFormat("transdist bit stream", (".tdbits",))}, "a bit stream", is_text=False
)
