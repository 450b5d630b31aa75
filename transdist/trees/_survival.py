"""What becomes of a tree's branches when sequences are dropped."""

from typing import NamedTuple

from ._tree import Tree


class Survival(NamedTuple):
    """The tree's supports, and `wandering`, are percentages of the rounds."""

    tree: Tree
    wandering: dict[str, int]
    rounds: int
    dropped: int
