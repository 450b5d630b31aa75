"""Where the user wants the root."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .._errors import Notify, SettingsError, TransdistError
from ..sequences._names import find_name
from ..trees._splits import leaves_of, set_supports, supports_of

if TYPE_CHECKING:
    from skbio import TreeNode


@dataclass(frozen=True)
class Rooting:
    outgroup: tuple[str, ...] = ()
    midpoint: bool = False

    def __post_init__(self) -> None:
        if self.outgroup and self.midpoint:
            raise SettingsError("a tree has one root; give an outgroup or the midpoint, not both")

    def check(self, names: Sequence[str]) -> None:
        for name in self.outgroup:
            find_name(names, name, "outgroup")
        if self.outgroup and set(self.outgroup) == set(names):
            raise TransdistError("the outgroup holds every sequence; leave at least one out of it")

    def apply(self, tree: "TreeNode", notify: Notify) -> "TreeNode":
        """Root and ladderise the tree, which is changed. Support stays with its split."""
        from ..trees._rooting import ladderise, root_at_midpoint, root_on_outgroup

        if not (self.outgroup or self.midpoint):
            return ladderise(tree)
        leaves = leaves_of(tree)
        supports = supports_of(tree, leaves)
        if self.outgroup:
            tree = root_on_outgroup(tree, self.outgroup, notify)
        else:
            tree = root_at_midpoint(tree)
        set_supports(tree, leaves, supports)
        return ladderise(tree)
