"""Output files: checked before the work starts, and written whole or not at all."""

import os
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from ._errors import SettingsError, TransdistError

Content = Iterable[str] | bytes


def as_bytes(content: Content) -> Iterable[bytes]:
    return [content] if isinstance(content, bytes) else (piece.encode() for piece in content)


def check_outputs(outputs: Iterable[Path | None], inputs: Sequence[Path]) -> None:
    """Refuse outputs that cannot be written, or that would replace an input or each other."""
    read = {_identity(path) for path in inputs}
    written = set()
    for path in filter(None, outputs):
        with _explaining(path):
            if _is_stream(path):
                continue
            identity = _identity(path)
            if identity in read:
                raise SettingsError(f"{path} is also an input; choose another output file")
            if identity in written:
                raise SettingsError(f"{path} is named for two outputs; give each its own file")
            written.add(identity)
            _try_writing(path)


def write_files(texts: Mapping[Path, Content]) -> None:
    """Write every text beside its file, and move them into place once all are complete."""
    drafts: dict[Path, Path] = {}
    try:
        for path, pieces in texts.items():
            with _explaining(path):
                if not _is_stream(path):
                    drafts[path] = _draft_of(path)
                with drafts.get(path, path).open("wb") as file:
                    file.writelines(as_bytes(pieces))
                    if path in drafts:  # or a power cut could leave an empty file in place
                        file.flush()
                        os.fsync(file.fileno())
        for path, draft in drafts.items():
            with _explaining(path):
                if path.exists():
                    shutil.copymode(path, draft)
                draft.replace(_real(path))
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = "a file has that name" if isinstance(error, FileExistsError) else error.strerror
        raise TransdistError(f"cannot create the folder {path}: {cause}; choose another") from None


def _try_writing(path: Path) -> None:
    if path.is_dir():
        raise TransdistError(f"cannot write {path}: it is a folder; give a file name")
    if not _real(path).parent.exists():
        raise TransdistError(f"cannot write {path}: its folder does not exist; create it first")
    if path.exists():
        path.open("a").close()
    draft = _draft_of(path)
    draft.touch(exist_ok=False)
    draft.unlink()


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _identity(path: Path) -> object:
    """The same for every link to a file and every spelling of its path."""
    if os.path.exists(path):
        status = path.stat()
        return status.st_dev, status.st_ino
    return _real(path)


def _is_stream(path: Path) -> bool:
    """A pipe or a device, such as /dev/stdout, must be written to and never replaced."""
    return path.exists() and not (path.is_file() or path.is_dir())


def _draft_of(path: Path) -> Path:
    return _real(path).with_name(f".transdist-{os.urandom(8).hex()}.part")


@contextmanager
def _explaining(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise TransdistError(
            f"cannot write {path}: {error.strerror or error}; choose another place"
        ) from None
