"""Where a tree is rooted, and the order of its branches."""

from collections.abc import Collection, Sequence

from skbio import TreeNode

from .._core.errors import Notify, TransdistError, count, some_of


def root_on_outgroup(tree: TreeNode, outgroup: Collection[str], notify: Notify) -> TreeNode:
    """Root halfway along the branch that parts the outgroup from the most other leaves."""
    wanted = set(outgroup)
    names = {leaf.name for leaf in tree.tips()}
    if len(names) == 2:
        return tree
    _unroot(tree)
    leaves: dict[int, int] = {}
    members: dict[int, int] = {}
    sides = []  # (leaves on the outgroup's side, the node under the branch)
    for node in tree.postorder(include_self=False):
        leaves[id(node)] = sum(leaves[id(child)] for child in node.children) or 1
        below = sum(members[id(child)] for child in node.children)
        members[id(node)] = below + (node.is_tip() and node.name in wanted)
        if members[id(node)] == len(wanted):
            sides.append((leaves[id(node)], node))
        elif members[id(node)] == 0:
            sides.append((len(names) - leaves[id(node)], node))
    _, node = min(sides, key=lambda side: side[0])

    under = {leaf.name for leaf in node.tips(include_self=True)}
    if others := sorted((under if members[id(node)] else names - under) - wanted):
        notify(
            "The outgroup is not one clade of this tree. Its side of the root also holds "
            f"{count(len(others), 'other sequence')}: {some_of(others)}."
        )
    return tree.root_at(node, above=True, reset=False, inplace=True)


def root_at_midpoint(tree: TreeNode) -> TreeNode:
    """Root halfway between the two leaves that are farthest apart."""
    if tree.count(tips=True) == 2:
        return tree
    if any(node.length is None for node in tree.postorder(include_self=False)):
        raise TransdistError("a midpoint needs a length on every branch; name an outgroup instead")
    _unroot(tree)
    return tree.root_at_midpoint(reset=False, inplace=True)


def unroot_at_centre(tree: TreeNode) -> TreeNode:
    """Hang an unrooted tree from the node nearest its midpoint.

    Newick has to start somewhere, and from here every viewer draws a balanced tree.
    """
    _unroot(tree)
    nodes = list(tree.preorder())
    down = dict.fromkeys(map(id, nodes), 0.0)  # the longest way to a leaf below
    for node in reversed(nodes[1:]):
        down[id(node.parent)] = max(down[id(node.parent)], down[id(node)] + (node.length or 0))
    centre, up = tree, 0.0
    while len(centre.children) > 1:
        *_, (second, _), (longest, child) = sorted(
            ((down[id(child)] + (child.length or 0), child) for child in centre.children),
            key=lambda way: way[0],
        )
        up = max(up, second) + (child.length or 0)
        if not child.children or up >= longest:
            break
        centre = child
    return tree if centre is tree else tree.root_at(centre, reset=False, inplace=True)


def ladderise(tree: TreeNode) -> TreeNode:
    """Put smaller clades first, and equal ones in the order of their names."""
    keys: dict[int, tuple[int, str]] = {}
    for node in list(tree.postorder()):
        node.children.sort(key=lambda child: keys[id(child)])
        below = [keys[id(child)] for child in node.children] or [(1, node.name)]
        keys[id(node)] = sum(size for size, _ in below), min(name for _, name in below)
    return tree


def order_like(tree: TreeNode, names: Sequence[str]) -> None:
    """Turn the branches so that the leaves come as nearly in this order as the tree allows."""
    place_of = {name: place for place, name in enumerate(names)}
    sums: dict[int, tuple[int, int]] = {}  # of the known leaves below: their places, their number
    for node in list(tree.postorder()):
        node.children.sort(key=lambda child: sums[id(child)][0] / max(1, sums[id(child)][1]))
        own = place_of.get(node.name, 0), int(node.name in place_of)
        below = [sums[id(child)] for child in node.children] or [own]
        sums[id(node)] = sum(places for places, _ in below), sum(known for _, known in below)


def _unroot(tree: TreeNode) -> None:
    while len(tree.children) == 1:  # a stem above the root, as some programs write
        (stem,) = tree.children
        tree.remove(stem)
        tree.extend(list(stem.children))
    if len(tree.children) == 2:
        tree.unroot()
