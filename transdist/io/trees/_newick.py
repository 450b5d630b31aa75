"""Newick text, both ways. scikit-bio's own reader and writer change names.

Stacks stand in for recursion, because a ladder is as deep as it has leaves.
"""

import math
import re
from collections.abc import Callable
from typing import TYPE_CHECKING

from .._tokens import Token, Tokens, newick_word

if TYPE_CHECKING:
    from skbio import TreeNode

# IQ-TREE and others write several kinds of support as 87.5/99.
_SUPPORT = re.compile(r"[\d.]+(e-?\d+)?(/[\d.]+)*", re.ASCII)
# RAxML writes [95], NHX [&&NHX:B=95], and BEAST and MrBayes [&posterior=0.95] and [&prob=0.95].
_IN_COMMENT = re.compile(
    r"(?:\[|[&,:](?:B|bootstrap|posterior|prob|support)=)([\d.e-]+)(?:e\+0+)?[],:]"
)


def newick_text(tree: "TreeNode", leaf_label: Callable[[str], str] = newick_word) -> str:
    pieces = []
    stack: list[TreeNode | str] = [tree]
    while stack:
        item = stack.pop()
        if isinstance(item, str):
            pieces.append(item)
        elif item.children:
            label = newick_word(item.name or "") if item.support is None else str(item.support)
            stack.append(f"){label}{_length(item)}")
            for child in reversed(item.children):
                stack += [child, ","]
            stack[-1] = "("
        else:
            pieces.append(leaf_label(item.name or "") + _length(item))
    return "".join(pieces) + ";\n"


def length_text(length: float) -> str:
    return f"{length:z.10f}".rstrip("0").rstrip(".")


def _length(node: "TreeNode") -> str:
    return "" if node.length is None else ":" + length_text(node.length)


def parse_newick(tokens: Tokens) -> "TreeNode":
    """Read one tree, up to and with its semicolon. A number after a `)` is a support value."""
    from skbio import TreeNode

    if not tokens.next.is_mark("("):
        raise tokens.error(tokens.next, "a tree starts with (; give Newick, NEXUS or PhyloXML")
    open_clades: list[TreeNode] = []
    names: set[str] = set()
    while True:
        token = tokens.take()
        node = TreeNode()
        if open_clades:
            open_clades[-1].append(node, uncache=False)
        if token.is_mark("("):
            open_clades.append(node)
            continue
        if not (token.is_label and token.text):
            raise _unexpected(tokens, token, "a leaf's name")
        if token.text in names:
            raise tokens.error(token, f"a second leaf is named {token.text!r}; rename one")
        names.add(token.text)
        node.name, node.length = token.text, _take_length(tokens)

        while not (token := tokens.take()).is_mark(","):
            if not token.is_mark(")"):
                raise _unexpected(tokens, token, "a comma or )")
            node = open_clades.pop()
            if tokens.next.is_label:
                label = tokens.take().text
                node.support = support_from(label)
                node.name = label if node.support is None else None
            comments = tokens.next.comments
            node.length = _take_length(tokens)
            if node.support is None and (
                said := _IN_COMMENT.search(comments + tokens.next.comments)
            ):
                node.support = support_from(said[1])
            if not open_clades:
                if (token := tokens.take()).kind != "end" and not token.is_mark(";"):
                    raise _unexpected(tokens, token, "; at the end of the tree")
                return node


def support_from(label: str) -> int | float | str | None:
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
