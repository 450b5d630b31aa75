"""Trees in NEXUS (Maddison, Swofford and Maddison 1997)."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...trees._tree import Tree
from .._tokens import Tokens, nexus_taxa, nexus_word
from ._newick import newick_text, parse_newick

_LENGTHS, _SUPPORTS = "Branch lengths", "Support values"
_NO_BRACKETS = str.maketrans("[]\n", "() ")


def with_stated_units(tree: Tree, text: str) -> Tree:
    """With what the comments that we write say of its lengths and its support."""
    stated = dict(re.findall(rf"\[({_LENGTHS}|{_SUPPORTS}): ([^]\n]{{1,200}})]", text))
    return replace(
        tree, length_unit=stated.get(_LENGTHS, ""), support_kind=stated.get(_SUPPORTS, "")
    )


def nexus_pieces(trees: Sequence[Tree]) -> Iterator[str]:
    """Names go in a translation table, since some readers trip on quotes inside a tree."""
    names = list(trees[0].node_of)
    number_of = {name: str(number) for number, name in enumerate(names, 1)}
    yield nexus_taxa(names)
    table = ",\n".join(f"    {number} {nexus_word(name)}" for name, number in number_of.items())
    yield "BEGIN TREES;\n"
    for title, text in ((_LENGTHS, trees[0].length_unit), (_SUPPORTS, trees[0].stated_support)):
        if text:
            yield f"  [{title}: {text.translate(_NO_BRACKETS)}]\n"
    yield f"  TRANSLATE\n{table}\n  ;\n"
    for number, tree in enumerate(trees, 1):
        rooted = "R" if tree.is_rooted else "U"
        yield f"  TREE tree{number} = [&{rooted}] {newick_text(tree, number_of.__getitem__)}"
    yield "END;\n"


def parse_nexus(tokens: Tokens) -> Iterator[Tree]:
    tokens.take()  # the #NEXUS line
    name_of: dict[str, str] = {}
    while (keyword := tokens.next).kind != "end":
        if keyword.text.lower() in ("tree", "utree"):
            while not (token := tokens.take()).is_mark("="):
                if token.kind == "end":
                    raise tokens.error(keyword, "this TREE command has no = and no tree")
            yield parse_newick(tokens).renamed(name_of)
            continue
        labels = [token.text for token in tokens.take_command()[1:] if token.is_label]
        if keyword.text.lower() == "taxlabels":  # a tree may then give taxa by number
            name_of = {str(number): name for number, name in enumerate(labels, 1)}
            name_of |= {name: name for name in labels}
        elif keyword.text.lower() == "translate":
            if len(labels) % 2:
                raise tokens.error(keyword, "TRANSLATE needs a key and one name for each taxon")
            name_of = dict(zip(labels[::2], labels[1::2], strict=True))
