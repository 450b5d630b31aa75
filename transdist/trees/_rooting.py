"""Where a tree is rooted. Support stays with its split, and a name with its clade."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from .._core.errors import Notify, SettingsError, TransdistError, count, some_of
from ..sequences._names import find_name
from ._ordering import ladderise
from ._splits import Leaves, supports_of, with_supports
from ._tree import Tree, TreeDraft


@dataclass(frozen=True)
class Rooting:
    """Where the user wants the root. With neither, a tree keeps the one that it has."""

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

    def apply(self, tree: Tree, notify: Notify) -> Tree:
        """The tree, rooted and ladderised."""
        if len(tree.leaves) == 2 or not (self.outgroup or self.midpoint):
            return ladderise(tree)
        if self.outgroup:
            rooted = _on_outgroup(_without_root(tree), set(self.outgroup), notify)
        elif None in tree.lengths[1:]:
            raise TransdistError(
                "a midpoint needs a length on every branch; name an outgroup instead"
            )
        else:
            rooted = _at_midpoint(_without_root(tree))
        return _with_labels_of(tree, rooted, notify)


def unrooted(tree: Tree, notify: Notify) -> Tree:
    """Hang the tree from the node nearest its midpoint.

    Newick has to start somewhere, and from here every viewer draws a balanced tree.
    """
    if len(tree.leaves) == 2:
        return tree
    bare = _without_root(tree)
    reach, centre, upwards = _reach(bare), 0, 0.0
    while len(bare.children[centre]) > 1:
        *_, second, longest = sorted(bare.children[centre], key=reach.__getitem__)
        upwards = max(upwards, reach[second]) + (bare.lengths[longest] or 0)
        if bare.is_leaf(longest) or upwards >= reach[longest]:
            break
        centre = longest
    return _with_labels_of(tree, _hung_from(TreeDraft(bare), centre), notify)


def _on_outgroup(tree: Tree, outgroup: set[str], notify: Notify) -> Tree:
    """Root halfway along the branch that parts the outgroup from the most other leaves."""
    sizes, members = [0] * len(tree.parents), [0] * len(tree.parents)
    for name, leaf in tree.node_of.items():
        sizes[leaf], members[leaf] = 1, int(name in outgroup)
    for node in reversed(range(1, len(sizes))):
        sizes[tree.parents[node]] += sizes[node]
        members[tree.parents[node]] += members[node]
    candidates = (  # the leaves on the outgroup's side; then the first in postorder
        (sizes[node] if members[node] else sizes[0] - sizes[node], tree.ends[node], -node)
        for node in range(1, len(sizes))
        if members[node] in (0, len(outgroup))
    )
    node = -min(candidates)[2]
    under = set(tree.leaves_under(node))
    if others := sorted((under if members[node] else tree.node_of.keys() - under) - outgroup):
        notify(
            "The outgroup is not one clade of this tree. Its side of the root also holds "
            f"{count(len(others), 'other sequence')}: {some_of(others)}."
        )
    length = tree.lengths[node]
    return _rooted_above(tree, node, None if length is None else length / 2)


def _at_midpoint(tree: Tree) -> Tree:
    """Root halfway between the two leaves that are farthest apart."""
    reach = _reach(tree)
    forks = (sorted(own, key=reach.__getitem__)[-2:] for own in tree.children if len(own) > 1)
    second, node = max(forks, key=lambda fork: reach[fork[0]] + reach[fork[1]])
    if (half := (reach[node] + reach[second]) / 2) <= 0:
        return tree
    # Go down the longer arm to the branch that holds the midpoint.
    while not tree.is_leaf(node):
        below = max(tree.children[node], key=reach.__getitem__)
        if reach[below] < half:
            break
        node = below
    if reach[node] == half:
        return _hung_from(TreeDraft(tree), tree.parents[node])
    return _rooted_above(tree, node, half - (reach[node] - (tree.lengths[node] or 0)))


def _reach(tree: Tree) -> list[float]:
    """For each node, the longest way from its parent, through it, to a leaf."""
    reach = [length or 0.0 for length in tree.lengths]
    for node in reversed(range(len(reach))):
        if tree.children[node]:
            reach[node] += max(reach[child] for child in tree.children[node])
    return reach


def _without_root(tree: Tree) -> Tree:
    """A root with two branches becomes one branch."""
    top = 0
    while len(tree.children[top]) == 1:  # a stem above the root, as some programs write
        top += 1
    draft = TreeDraft(tree)
    if len(tree.children[top]) == 2:
        top, other = sorted(tree.children[top], key=tree.is_leaf)
        known = [
            length for length in (tree.lengths[top], tree.lengths[other]) if length is not None
        ]
        draft.parents[other], draft.lengths[other] = top, sum(known) if known else None
    draft.lengths[top] = tree.lengths[0]
    return draft.finish(top)


def _rooted_above(tree: Tree, node: int, distance: float | None) -> Tree:
    """With a new root on the branch above this node, at this distance from it."""
    draft, length = TreeDraft(tree), tree.lengths[node]
    rest = None if length is None or distance is None else length - distance
    root = draft.add(tree.parents[node], length=rest)
    draft.parents[node], draft.lengths[node] = root, distance
    return _hung_from(draft, root)


def _hung_from(draft: TreeDraft, root: int) -> Tree:
    """Reverse the branches on the way from the new root to the old one."""
    node, parent, length = root, -1, None if root else draft.lengths[0]
    while node >= 0:
        above, own_length = draft.parents[node], draft.lengths[node]
        draft.parents[node], draft.lengths[node] = parent, length
        node, parent, length = above, node, own_length
    return draft.finish(root)


def _with_labels_of(old: Tree, new: Tree, notify: Notify) -> Tree:
    """The rerooted tree, ladderised, with the supports and the clade names of the old one."""
    named = [node for node, name in enumerate(old.names) if name and not old.is_leaf(node)]
    if named or any(support is not None for support in old.supports):
        leaves = Leaves(old.node_of)
        old_clades, names = leaves.clades(old), list(new.names)
        name_of = {old_clades[node]: str(old.names[node]) for node in reversed(named)}
        for node, clade in reversed(list(enumerate(leaves.clades(new)))):
            if not new.is_leaf(node):
                names[node] = name_of.pop(clade, None)
        if name_of:
            lost = some_of(list(name_of.values()))
            notify(f"The root splits these clades, so their names are gone: {lost}.")
        new = with_supports(replace(new, names=tuple(names)), leaves, supports_of(old, leaves))
    return ladderise(new)
