"""Tree files: written in the format asked for, read in whichever they are."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Literal

from ..._core.errors import Notify, TransdistError
from ..._core.paths import source_name
from ...trees._tree import Tree, check_leaves
from .._file_formats import FileFormat, FileFormats
from .._sources import read_lines
from .._tokens import Tokens, is_nexus
from ._newick import newick_text, parse_newick
from ._nexus import nexus_pieces, parse_nexus, with_stated_units
from ._phyloxml import parse_phyloxml, phyloxml_pieces

TreeFormat = Literal["newick", "nexus", "phyloxml"]
TREE_FORMATS = FileFormats[TreeFormat](
    {
        "newick": FileFormat("Newick", (".nwk",)),
        "nexus": FileFormat("NEXUS", (".nex", ".nexus", ".nxs")),
        "phyloxml": FileFormat("PhyloXML", (".xml", ".phyloxml")),
    }
)


def tree_pieces(
    trees: Sequence[Tree], path: Path | None, file_format: TreeFormat | None = None
) -> Iterable[str]:
    """The text of trees on the same leaves, by default in the format that the path suggests."""
    chosen = TREE_FORMATS.choose(path, file_format)
    if chosen == "newick":
        return map(newick_text, trees)
    return nexus_pieces(trees) if chosen == "nexus" else phyloxml_pieces(trees)


def read_tree_file(path: Path, notify: Notify) -> Tree:
    return parse_tree("\n".join(read_lines(path, notify)), source_name(path), notify)


def looks_like_tree(lines: Sequence[str]) -> bool:
    opening = "\n".join(lines[:20]).lstrip()[:2000]
    if is_nexus(opening):
        return any(re.search(r"begin\s+trees", line, re.IGNORECASE) for line in lines)
    if any(line.lstrip().startswith(">") for line in lines[:20]):
        return False
    return bool(re.match(r"\[|\d*\s*\(|(<\?xml[^>]*>\s*)?<(!--|(\w+:)?phyloxml)", opening))


def parse_tree(text: str, source: str, notify: Notify) -> Tree:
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
    return with_stated_units(tree, text) if is_nexus(text) else tree


def _newick_trees(tokens: Tokens) -> Iterator[Tree]:
    while tokens.next.kind != "end":
        if tokens.next.text.isdigit():  # PHYLIP may put the number of trees first
            tokens.take()
        yield parse_newick(tokens)
