"""Whether bootstrap support means what it says.

Each folder inside FOLDER with a `seqs.fasta` and a fully resolved `resolved.nwk` is one set.
"""

import argparse
import warnings
from pathlib import Path
from typing import NamedTuple

from common import print_header, print_row, read_reference, splits

import transdist

REPLICATES = 100
# The ranges of support, in percent, that the table has a column for.
BANDS = {
    "95 or more": range(95, 101),
    "70 to 94": range(70, 95),
    "50 to 69": range(50, 70),
    "under 50": range(50),
}


class Branch(NamedTuple):
    """An inner branch of our tree, with its support and whether the reference has it."""

    support: int | None
    is_in_reference: bool


def judged_branches(folder: Path, preset: str) -> list[Branch]:
    """Bootstrap one set, and look up each inner branch of its tree in the reference tree."""
    reference = splits(read_reference(folder / "resolved.nwk"))
    records = transdist.read(folder / "seqs.fasta")
    tree = transdist.tree(records, preset=preset, bootstrap=REPLICATES)
    names = frozenset(tree.subset())
    branches = []
    for node in tree.non_tips():
        clade = frozenset(node.subset())
        is_in_reference = clade in reference or names - clade in reference
        branches.append(Branch(node.support, is_in_reference))
    return branches


def print_calibration(title: str, branches: list[Branch]) -> None:
    """Print a row that says, for each band of support, what share of its branches are right."""
    cells = []
    for band in BANDS.values():
        in_band = [branch for branch in branches if branch.support in band]
        right = [branch for branch in in_band if branch.is_in_reference]
        cells.append(f"{len(right) / len(in_band):.0%} of {len(in_band)}" if in_band else "")
    strong = [branch for branch in branches if branch.support in BANDS["95 or more"]]
    print_row([title, len(branches), f"{len(strong) / len(branches):.0%}", *cells])


def print_table(sets: list[Path]) -> None:
    warnings.simplefilter("ignore", transdist.Notice)
    print_header("set", "branches", "reach 95", *BANDS)
    by_set = {folder.name: judged_branches(folder, "phylo") for folder in sets}
    for name, branches in by_set.items():
        print_calibration(name, branches)
    print_calibration("**all**", [branch for branches in by_set.values() for branch in branches])
    classic = [branch for folder in sets for branch in judged_branches(folder, "classic")]
    print_calibration("all, `classic`", classic)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    options = parser.parse_args()
    sets = sorted(path.parent for path in options.folder.glob("*/resolved.nwk"))
    if not sets:
        parser.error(f"no folder in {options.folder} has a resolved.nwk")
    print_table(sets)


if __name__ == "__main__":
    main()
