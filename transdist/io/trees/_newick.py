"""Newick text, both ways. scikit-bio's own reader and writer change names.

Stacks stand in for recursion, because a ladder is as deep as it has leaves.
"""

import math
import re
from collections.abc import Callable

from ...trees._tree import Support, Tree, TreeDraft
from .._tokens import Token, Tokens, newick_word

# IQ-TREE and others write several kinds of support as 87.5/99.
_SUPPORT = re.compile(r"[\d.]+(e-?\d+)?(/[\d.]+)*", re.ASCII)
# RAxML writes [95], NHX [&&NHX:B=95], and BEAST and MrBayes [&posterior=0.95] and [&prob=0.95].
_IN_COMMENT = re.compile(
    r"(?:\[|[&,:](?:B|bootstrap|posterior|prob|support)=)([\d.e-]+)(?:e\+0+)?[],:]"
)


def newick_text(tree: Tree, leaf_label: Callable[[str], str] = newick_word) -> str:
    pieces = []
    closings: list[tuple[int, str]] = []  # of the open clades, with the node that each ends before
    for node, name in enumerate(tree.names):
        if node and node != tree.parents[node] + 1:
            pieces.append(",")
        length, support = tree.lengths[node], tree.supports[node]
        ending = "" if length is None else ":" + length_text(length)
        if tree.is_leaf(node):
            pieces.append(leaf_label(name or "") + ending)
        else:
            pieces.append("(")
            label = newick_word(name or "") if support is None else str(support)
            closings.append((tree.ends[node], f"){label}{ending}"))
        while closings and closings[-1][0] == node + 1:
            pieces.append(closings.pop()[1])
    return "".join(pieces) + ";\n"


def length_text(length: float) -> str:
    return f"{length:z.10f}".rstrip("0").rstrip(".")


def parse_newick(tokens: Tokens) -> Tree:
    """Read one tree, up to and with its semicolon. A number after a `)` is a support value."""
    if not tokens.next.is_mark("("):
        raise tokens.error(tokens.next, "a tree starts with (; give Newick, NEXUS or PhyloXML")
    draft, open_clades = TreeDraft(), list[int]()
    names: set[str] = set()
    while True:
        token = tokens.take()
        node = draft.add(open_clades[-1] if open_clades else -1)
        if token.is_mark("("):
            open_clades.append(node)
            continue
        if not (token.is_label and token.text):
            raise _unexpected(tokens, token, "a leaf's name")
        if token.text in names:
            raise tokens.error(token, f"a second leaf is named {token.text!r}; rename one")
        names.add(token.text)
        draft.names[node], draft.lengths[node] = token.text, _take_length(tokens)

        while not (token := tokens.take()).is_mark(","):
            if not token.is_mark(")"):
                raise _unexpected(tokens, token, "a comma or )")
            node = open_clades.pop()
            draft.names[node], draft.lengths[node], draft.supports[node] = _take_details(tokens)
            if not open_clades:
                if (token := tokens.take()).kind != "end" and not token.is_mark(";"):
                    raise _unexpected(tokens, token, "; at the end of the tree")
                return draft.finish()


def _take_details(tokens: Tokens) -> tuple[str | None, float | None, Support]:
    """What follows a clade's closing bracket: its name, its length and its support."""
    label = tokens.take().text if tokens.next.is_label else None
    support, comments = support_from(label or ""), tokens.next.comments
    name, length = label if support is None else None, _take_length(tokens)
    if support is None and (found := _IN_COMMENT.search(comments + tokens.next.comments)):
        support = support_from(found[1])
    return name, length, support


def support_from(label: str) -> Support:
    if not _SUPPORT.fullmatch(label):
        return None
    try:
        return int(label) if label.isdigit() else float(label)
    except ValueError:
        return label


def length_from(text: str) -> float | None:
    try:
        return length if math.isfinite(length := float(text)) else None
    except ValueError:
        return None


def _take_length(tokens: Tokens) -> float | None:
    if not tokens.next.is_mark(":"):
        return None
    tokens.take()
    if (length := length_from((token := tokens.take()).text)) is None:
        raise _unexpected(tokens, token, "a branch length")
    return length


def _unexpected(tokens: Tokens, token: Token, expected: str) -> Exception:
    if token.kind == "end":
        return tokens.error(token, f"expected {expected}, but the file ends; is it cut short?")
    quote = token.is_label and expected != "a leaf's name"
    remedy = (
        "put 'quotes' around a name with blanks or punctuation" if quote else "check the ( and )"
    )
    return tokens.error(token, f"expected {expected}, not {token.text[:40]!r}; {remedy}")
