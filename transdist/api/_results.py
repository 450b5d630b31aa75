"""Results that hold scikit-bio's trees."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from skbio import TreeNode


@dataclass(frozen=True)
class Bootstrap:
    """A tree with support, its replicate trees and their majority-rule consensus.

    Where the sequences share too little for a bootstrap, there are no replicates and no consensus.
    """

    tree: "TreeNode"
    replicates: tuple["TreeNode", ...] = field(default=(), repr=False)
    consensus: "TreeNode | None" = None


@dataclass(frozen=True)
class Stability:
    """What happens to a tree when `dropped` random sequences are left out, `rounds` times.

    Each node's `support` is the percentage of rounds in which its branch survives. `wandering`
    gives, worst first, the percentage of rounds in which a sequence changes its place.
    """

    tree: "TreeNode"
    wandering: dict[str, int] = field(repr=False)
    rounds: int
    dropped: int
