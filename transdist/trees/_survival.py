"""What becomes of a tree's branches when sequences are dropped."""

from typing import NamedTuple

from ._tree import Tree


class Survival(NamedTuple):
    """The result of rebuilding a tree many times, each time without some of its sequences."""

    tree: Tree  # its supports are the percentages of the rounds that each branch survived
    wandering: dict[str, int]  # the percentage of the rounds in which each leaf moved
    rounds: int
    dropped: int  # how many sequences each round left out
