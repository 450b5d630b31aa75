"""Newick text. scikit-bio's own writer changes names that hold blanks or apostrophes."""

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from skbio import TreeNode

# Newick's own punctuation, and the characters at which NEXUS readers end a word.
_NEEDS_QUOTES = re.compile(r"""[\s()\[\]':;,{}="\\]""")


def newick_text(tree: "TreeNode") -> str:
    pieces = []
    # A stack instead of recursion: a ladder is as deep as it has leaves.
    stack: list[TreeNode | str] = [tree]
    while stack:
        item = stack.pop()
        if isinstance(item, str):
            pieces.append(item)
        elif item.children:
            stack.append(")" + _label(item))
            for child in reversed(item.children):
                stack += [child, ","]
            stack[-1] = "("
        else:
            pieces.append(_label(item))
    return "".join(pieces) + ";\n"


def _label(node: "TreeNode") -> str:
    name = "" if node.name is None else str(node.name)
    if _NEEDS_QUOTES.search(name):
        name = "'" + name.replace("'", "''") + "'"
    if node.length is None:
        return name
    length = f"{node.length:z.10f}".rstrip("0").rstrip(".")
    return f"{name}:{length}"
