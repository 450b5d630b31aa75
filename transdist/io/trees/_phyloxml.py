"""Trees in PhyloXML (Han and Zmasek 2009). Biopython's reader and writer recurse; these do not."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from html import escape
from xml.parsers import expat

from ..._core.errors import TransdistError
from ...trees._tree import Tree, TreeDraft
from ._newick import length_from, length_text, support_from

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_ANY_SUPPORT = "support"


def phyloxml_pieces(trees: Sequence[Tree]) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<phyloxml xmlns="http://www.phyloxml.org">\n'
    for tree in trees:
        unit = tree.length_unit and f' branch_length_unit="{_attribute(tree.length_unit)}"'
        yield f'<phylogeny rooted="{str(tree.is_rooted).lower()}"{unit}>\n'
        closed_after = Counter(end - 1 for end in tree.ends)
        for node in range(len(tree.parents)):
            closing = "</clade>\n" * closed_after[node] if tree.is_leaf(node) else "\n"
            yield f"<clade>{_details(tree, node)}{closing}"
        yield "</phylogeny>\n"
    yield "</phyloxml>\n"


def _attribute(text: str) -> str:
    return escape(_NOT_IN_XML.sub(" ", text))


def _details(tree: Tree, node: int) -> str:
    name, length, support = tree.names[node], tree.lengths[node], tree.supports[node]
    details = ""
    if name is not None:
        if _NOT_IN_XML.search(name):
            raise TransdistError(f"XML cannot hold the name {name!r}; rename it")
        details += f"<name>{escape(name, quote=False)}</name>"
    if length is not None:
        details += f"<branch_length>{length_text(length)}</branch_length>"
    kind = _attribute(tree.support_kind or _ANY_SUPPORT)
    for value in [] if support is None else str(support).split("/"):
        details += f'<confidence type="{kind}">{value}</confidence>'
    return details


def parse_phyloxml(text: str, source: str) -> list[Tree]:
    reader = _Reader(source)
    try:
        reader.parser.Parse(text, True)
    except expat.ExpatError as error:
        raise TransdistError(
            f"{source}, line {error.lineno}, column {error.offset + 1}: the XML is damaged "
            f"({expat.ErrorString(error.code)}); export the tree again"
        ) from None
    return [draft.finish() for draft in reader.drafts]


class _Reader:
    def __init__(self, source: str) -> None:
        self.drafts: list[TreeDraft] = []
        self._source = source
        self._tags = [""]
        self._clades: list[int] = []
        self._text: list[str] = []
        self._length_unit = ""
        self._support_kinds: dict[str, None] = {}  # in the order in which they come
        self.parser = expat.ParserCreate(namespace_separator=" ")
        self.parser.StartElementHandler = self._open
        self.parser.EndElementHandler = self._close
        self.parser.CharacterDataHandler = self._text.append
        self.parser.EntityDeclHandler = self._refuse_entity

    def _open(self, tag: str, attributes: dict[str, str]) -> None:
        self._tags.append(tag.rpartition(" ")[2])
        self._text.clear()
        if self._tags[-1] == "phylogeny":
            self._length_unit, self._support_kinds = attributes.get("branch_length_unit", ""), {}
        elif self._tags[-2:] == ["clade", "confidence"]:
            self._support_kinds[attributes.get("type", _ANY_SUPPORT)] = None
            kinds = "/".join(self._support_kinds)
            self.drafts[-1].support_kind = "" if kinds in (_ANY_SUPPORT, "unknown") else kinds
        elif self._tags[-1] == "clade":
            if not self._clades:
                self.drafts.append(TreeDraft())
                self.drafts[-1].length_unit = self._length_unit
            length = attributes.get("branch_length")
            parent = self._clades[-1] if self._clades else -1
            node = self.drafts[-1].add(
                parent, None, None if length is None else self._length(length)
            )
            self._clades.append(node)

    def _close(self, _: str) -> None:
        tag, text = self._tags.pop(), "".join(self._text).strip()
        self._text.clear()
        if not self._clades:
            return
        draft, node, place = self.drafts[-1], self._clades[-1], (self._tags[-1], tag)
        if tag == "clade":
            if node == len(draft.parents) - 1 and not draft.names[node]:
                raise self._error("this leaf has no name; give it one")
            self._clades.pop()
        elif place == ("clade", "name") or (tag == "scientific_name" and not draft.names[node]):
            draft.names[node] = text
        elif place == ("clade", "branch_length"):
            draft.lengths[node] = self._length(text)
        elif place == ("clade", "confidence"):
            earlier = draft.supports[node]
            draft.supports[node] = support_from(text if earlier is None else f"{earlier}/{text}")

    def _length(self, text: str) -> float:
        if (length := length_from(text)) is None:
            raise self._error(f"the branch length {text[:40]!r} is not a number; correct it")
        return length

    def _refuse_entity(self, *_: object) -> None:
        raise self._error("PhyloXML has no entity declarations; export the tree again")

    def _error(self, cause: str) -> TransdistError:
        return TransdistError(f"{self._source}, line {self.parser.CurrentLineNumber}: {cause}")
