"""Where the user wants the root."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .._core.errors import Notify, SettingsError, TransdistError, some_of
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

    def among(self, names: Collection[str]) -> "Rooting":
        """What is left of this rooting when only these sequences are."""
        outgroup = tuple(name for name in self.outgroup if name in names)
        return Rooting(outgroup if len(outgroup) < len(names) else (), self.midpoint)

    def apply(self, tree: "TreeNode", notify: Notify) -> "TreeNode":
        """Root and ladderise the tree, which is changed. Support stays with its split."""
        from ..trees._rooting import ladderise, root_at_midpoint, root_on_outgroup

        if self.outgroup:
            return _rerooted(tree, lambda: root_on_outgroup(tree, self.outgroup, notify), notify)
        if self.midpoint:
            return _rerooted(tree, lambda: root_at_midpoint(tree), notify)
        return ladderise(tree)


def unrooted(tree: "TreeNode", notify: Notify) -> "TreeNode":
    from ..trees._rooting import unroot_at_centre

    if tree.count(tips=True) == 2:
        return tree
    return _rerooted(tree, lambda: unroot_at_centre(tree), notify)


def _rerooted(tree: "TreeNode", reroot: Callable[[], "TreeNode"], notify: Notify) -> "TreeNode":
    from ..trees._rooting import ladderise

    leaves = leaves_of(tree)
    supports = supports_of(tree, leaves)
    named = {mask: node.name for node, mask in leaves.clades(tree) if node.children and node.name}
    tree = reroot()
    for node, mask in leaves.clades(tree):
        if node.children:
            node.name = named.pop(mask, None)
    if named:
        notify(
            f"The root splits these clades, so their names are gone: {some_of([*named.values()])}."
        )
    set_supports(tree, leaves, supports)
    return ladderise(tree)
