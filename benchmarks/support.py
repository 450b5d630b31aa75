"""Whether bootstrap support means what it says.

Each folder inside FOLDER with a `seqs.fasta` and a fully resolved `resolved.nwk` is one set.
"""

import argparse
import warnings
from pathlib import Path

from common import print_header, print_row, splits
from skbio import TreeNode

import transdist

REPLICATES = 100
BANDS = {
    "95 or more": range(95, 101),
    "70 to 94": range(70, 95),
    "50 to 69": range(50, 70),
    "under 50": range(50),
}

Verdicts = list[tuple[int | None, bool]]  # each branch's support, and if the reference has it


def verdicts(folder: Path, preset: str) -> Verdicts:
    reference = splits(TreeNode.read(str(folder / "resolved.nwk"), convert_underscores=False))
    records = transdist.read(folder / "seqs.fasta")
    tree = transdist.tree(records, preset=preset, bootstrap=REPLICATES)
    names = frozenset(tree.subset())
    clades = ((node.support, frozenset(node.subset())) for node in tree.non_tips())
    return [(support, bool({clade, names - clade} & reference)) for support, clade in clades]


def print_calibration(title: str, branches: Verdicts) -> None:
    cells = []
    for band in BANDS.values():
        right = [found for support, found in branches if support in band]
        cells.append(f"{sum(right) / len(right):.0%} of {len(right)}" if right else "")
    strong = sum(support in BANDS["95 or more"] for support, _ in branches)
    print_row([title, len(branches), f"{strong / len(branches):.0%}", *cells])


def calibration(sets: list[Path]) -> None:
    warnings.simplefilter("ignore", transdist.Notice)
    print_header("set", "branches", "reach 95", *BANDS)
    by_set = {folder.name: verdicts(folder, "phylo") for folder in sets}
    for name, branches in by_set.items():
        print_calibration(name, branches)
    print_calibration("**all**", [branch for branches in by_set.values() for branch in branches])
    classic = [branch for folder in sets for branch in verdicts(folder, "classic")]
    print_calibration("all, `classic`", classic)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    options = parser.parse_args()
    if sets := sorted(path.parent for path in options.folder.glob("*/resolved.nwk")):
        calibration(sets)
    else:
        parser.error(f"no folder in {options.folder} has a resolved.nwk")


if __name__ == "__main__":
    main()
