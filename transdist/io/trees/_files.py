"""Tree files: written in the format asked for, read in whichever they are."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..._core.errors import Notify, SettingsError, TransdistError
from ..._core.paths import source_name
from ...trees._tree import flatten, unflatten
from .._sources import read_lines
from .._tokens import Tokens, is_nexus
from ._newick import newick_text, parse_newick, support_from
from ._nexus import nexus_pieces, parse_nexus
from ._phyloxml import parse_phyloxml, phyloxml_pieces

if TYPE_CHECKING:
    from skbio import TreeNode

TREE_FORMATS = ("newick", "nexus", "phyloxml")
_FORMAT_OF_SUFFIX = {
    ".nex": "nexus",
    ".nexus": "nexus",
    ".nxs": "nexus",
    ".xml": "phyloxml",
    ".phyloxml": "phyloxml",
}


def tree_pieces(
    trees: Sequence["TreeNode"], path: Path | None, file_format: str | None = None
) -> Iterable[str]:
    """The text of trees on the same leaves, by default in the format that the path suggests."""
    chosen = file_format or _FORMAT_OF_SUFFIX.get(path.suffix.lower() if path else "", "newick")
    if chosen not in TREE_FORMATS:
        raise SettingsError(f"format must be one of {', '.join(TREE_FORMATS)}, not {chosen!r}")
    if chosen == "newick":
        return map(newick_text, trees)
    return nexus_pieces(trees) if chosen == "nexus" else phyloxml_pieces(trees)


def read_tree_file(path: Path, notify: Notify) -> "TreeNode":
    return parse_tree("\n".join(read_lines(path, notify)), source_name(path), notify)


def looks_like_tree(lines: Sequence[str]) -> bool:
    opening = "\n".join(lines[:20]).lstrip()[:2000]
    if is_nexus(opening):
        return any(re.search(r"begin\s+trees", line, re.IGNORECASE) for line in lines)
    if any(line.lstrip().startswith(">") for line in lines[:20]):
        return False
    return bool(re.match(r"\[|\d*\s*\(|(<\?xml[^>]*>\s*)?<(!--|(\w+:)?phyloxml)", opening))


def parse_tree(text: str, source: str, notify: Notify) -> "TreeNode":
    if text.lstrip().startswith("<"):
        trees = iter(parse_phyloxml(text.lstrip(), source))
    elif is_nexus(text):
        trees = parse_nexus(Tokens(text, source, nexus=True))
    else:
        trees = _newick_trees(Tokens(text, source))
    if (tree := next(trees, None)) is None:
        raise TransdistError(f"{source} holds no tree; give a Newick, NEXUS or PhyloXML tree")
    if more := sum(1 for _ in trees):
        notify(f"{source} holds {more + 1:,} trees; only the first is used.")
    check_leaves(tree, source)
    return tree


def validated_copy(tree: "TreeNode", source: str) -> "TreeNode":
    """A checked copy of a caller's tree. scikit-bio's reader leaves support in the names."""
    if not hasattr(tree, "children"):
        raise TypeError(f"{source} must be a skbio.TreeNode; for a file, pass read_tree(path)")
    check_leaves(tree, source)
    own = unflatten(flatten(tree))[0]
    for node in own.non_tips(include_self=True):
        if node.support is None and (support := support_from(node.name or "")) is not None:
            node.name, node.support = None, support
    return own


def check_leaves(tree: "TreeNode", source: str) -> None:
    counts = Counter(leaf.name for leaf in tree.tips())
    if None in counts:
        raise TransdistError(f"{source} has a leaf without a name; give it one")
    if repeated := [name for name, times in counts.items() if times > 1]:
        raise TransdistError(f"{source} has several leaves named {repeated[0]!r}; rename them")
    if len(counts) < 2:
        raise TransdistError(f"{source} has fewer than two leaves; give a larger tree")


def _newick_trees(tokens: Tokens) -> Iterator["TreeNode"]:
    while tokens.next.kind != "end":
        if tokens.next.text.isdigit():  # PHYLIP may put the number of trees first
            tokens.take()
        yield parse_newick(tokens)
