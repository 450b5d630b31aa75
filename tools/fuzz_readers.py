"""Fuzz the file readers, guided by coverage. Any exception but a TransdistError is a bug.

pip install atheris
python tools/fuzz_readers.py SCRATCH_FOLDER tests/io/samples -max_total_time=300
"""

import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["transdist"]):
    from transdist import TransdistError
    from transdist.io._groups import read_groups
    from transdist.io._tree_input import read_tree_input
    from transdist.io.sequences._reading import Reading
    from transdist.io.trees._files import read_tree_file

# The sets of options with which the input is read.
READINGS = Reading(), Reading(names="header"), Reading(names="organism", feature="16S")


def ignore(_: str) -> None:
    pass


def read_every_way(path: Path, data: bytes) -> None:
    """Read the bytes as the input of a tree, as a tree, and as a table of groups."""
    path.write_bytes(data)
    reading = READINGS[len(data) % len(READINGS)]  # the input's length picks the options
    with suppress(TransdistError):
        read_tree_input([path], reading, ignore)
    with suppress(TransdistError):
        read_tree_file(path, ignore)
    with suppress(TransdistError):
        read_groups(path, ["a", "one"], ignore)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        atheris.Setup(sys.argv, lambda data: read_every_way(Path(scratch, "input"), data))
        atheris.Fuzz()
