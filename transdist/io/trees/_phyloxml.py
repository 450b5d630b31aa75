"""Trees in PhyloXML (Han and Zmasek 2009). Biopython's reader and writer recurse; these do not."""

import re
from collections.abc import Iterator, Sequence
from html import escape
from typing import TYPE_CHECKING
from xml.parsers import expat

from ..._core.errors import TransdistError
from ._newick import length_from, length_text, support_from

if TYPE_CHECKING:
    from skbio import TreeNode

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def phyloxml_pieces(trees: Sequence["TreeNode"]) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<phyloxml xmlns="http://www.phyloxml.org">\n'
    for tree in trees:
        yield f'<phylogeny rooted="{str(len(tree.children) == 2).lower()}">\n'
        stack: list[TreeNode | None] = [tree]
        while stack:
            if (node := stack.pop()) is None:
                yield "</clade>\n"
            else:
                yield f"<clade>{_details(node)}" + ("\n" if node.children else "")
                stack += [None, *reversed(node.children)]
        yield "</phylogeny>\n"
    yield "</phyloxml>\n"


def _details(node: "TreeNode") -> str:
    details = ""
    if node.name is not None:
        if _NOT_IN_XML.search(node.name):
            raise TransdistError(f"XML cannot hold the name {node.name!r}; rename it")
        details += f"<name>{escape(node.name, quote=False)}</name>"
    if node.length is not None:
        details += f"<branch_length>{length_text(node.length)}</branch_length>"
    for value in [] if node.support is None else str(node.support).split("/"):
        details += f'<confidence type="support">{value}</confidence>'
    return details


def parse_phyloxml(text: str, source: str) -> list["TreeNode"]:
    reader = _Reader(source)
    try:
        reader.parser.Parse(text, True)
    except expat.ExpatError as error:
        raise TransdistError(
            f"{source}, line {error.lineno}, column {error.offset + 1}: the XML is damaged "
            f"({expat.ErrorString(error.code)}); export the tree again"
        ) from None
    return reader.trees


class _Reader:
    def __init__(self, source: str) -> None:
        self.trees: list[TreeNode] = []
        self._source = source
        self._tags = [""]
        self._clades: list[TreeNode] = []
        self._text: list[str] = []
        self.parser = expat.ParserCreate(namespace_separator=" ")
        self.parser.StartElementHandler = self._open
        self.parser.EndElementHandler = self._close
        self.parser.CharacterDataHandler = self._text.append
        self.parser.EntityDeclHandler = self._refuse_entity

    def _open(self, tag: str, attributes: dict[str, str]) -> None:
        from skbio import TreeNode

        self._tags.append(tag.rpartition(" ")[2])
        self._text.clear()
        if self._tags[-1] == "clade":
            node = TreeNode()
            if self._clades:
                self._clades[-1].append(node, uncache=False)
            else:
                self.trees.append(node)
            self._clades.append(node)
            if "branch_length" in attributes:
                node.length = self._length(attributes["branch_length"])

    def _close(self, _: str) -> None:
        tag, text = self._tags.pop(), "".join(self._text).strip()
        self._text.clear()
        if not self._clades:
            return
        node, place = self._clades[-1], (self._tags[-1], tag)
        if tag == "clade":
            if not (node.children or node.name):
                raise self._error("this leaf has no name; give it one")
            self._clades.pop()
        elif place == ("clade", "name") or (tag == "scientific_name" and not node.name):
            node.name = text
        elif place == ("clade", "branch_length"):
            node.length = self._length(text)
        elif place == ("clade", "confidence"):
            node.support = support_from(text if node.support is None else f"{node.support}/{text}")

    def _length(self, text: str) -> float:
        if (length := length_from(text)) is None:
            raise self._error(f"the branch length {text[:40]!r} is not a number; correct it")
        return length

    def _refuse_entity(self, *_: object) -> None:
        raise self._error("PhyloXML has no entity declarations; export the tree again")

    def _error(self, cause: str) -> TransdistError:
        return TransdistError(f"{self._source}, line {self.parser.CurrentLineNumber}: {cause}")
