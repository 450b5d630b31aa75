"""The one label of an inner node in Newick, which has to hold its name and its support."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from ...trees._supports import support_from, values_of
from ...trees._tree import Support

# The number of a clade, which can be no decimal: 2.3.4. The group is its first part.
_NUMBERED_CLADE = re.compile(r"(\d+)(?:\.\d+){2,}")
# What may be either a decimal or the number of a clade: 2.3. The group is its first part.
_CLADE_OR_DECIMAL = r"([1-9]\d*)\.[1-9]\d*"
# A name that ends in a digit, such as HPV16, but not Node5 or "clade 2". A slash and one number
# after it, as in HPV16/18, are part of the name and no support.
_LIKE_A_GENOTYPE = re.compile(r"(?i)(?!(node|clade|n)[_ ]?\d+$).*\d")
_NO_LABEL = ("", "NA", "NaN")  # as R writes a label that a node lacks
_AS_SLASHES = str.maketrans({"[": "/", "(": "/", "|": "/", "]": None, ")": None})


class Label(NamedTuple):
    """The name and the support of a clade, either of which may be missing."""

    name: str | None = None
    support: Support = None

    @property
    def text(self) -> str:
        """Both in one, as GTDB, tax2tree and ARB join them: 95:g__Bacillus."""
        return ":".join(str(part) for part in (self.support, self.name) if part is not None)


def labels_from(texts: Mapping[int, str]) -> dict[int, Label]:
    """Split the label of each node into a name and a support.

    All of a tree's labels are read at once, since they explain each other: if one clade is named
    2.3.4, then 2.3 is a name too, and not a support value.
    """
    labels = {node: _parse_label(text) for node, text in texts.items()}
    matches = map(_NUMBERED_CLADE.fullmatch, texts.values())
    top_clades = {match[1] for match in matches if match}
    if not top_clades:
        return labels
    for node, text in texts.items():
        match = re.fullmatch(_CLADE_OR_DECIMAL, text)
        if match and match[1] in top_clades:
            labels[node] = Label(name=text)
    # And 2 is a name, unless other numbers show that the tree has support values.
    supported_nodes = [node for node, label in labels.items() if label.support is not None]
    if all(texts[node] in top_clades for node in supported_nodes):
        labels |= {node: Label(name=texts[node]) for node in supported_nodes}
    return labels


def _parse_label(text: str) -> Label:
    """Read a label as a support, as support:name, as name/support, or else as a name."""
    if text.strip() in _NO_LABEL:
        return Label()
    support = _support_in(text)
    if support is not None:
        return Label(support=support)

    before_colon, _, after_colon = text.partition(":")
    support = _support_in(before_colon)
    if support is not None:
        return Label(after_colon.strip() or None, support)

    name, _, after_slash = text.partition("/")  # IQ-TREE's Node5/87.5/99
    support = support_from(after_slash)
    values = [value for value in values_of(support) if value is not None]
    is_one_name = len(values) == 1 and _LIKE_A_GENOTYPE.fullmatch(name)
    if name[:1].isalpha() and values and max(values) <= 100 and not is_one_name:
        return Label(name, support)
    return Label(name=text)


def _support_in(text: str) -> Support:
    """Return the support that a text is, which may also be written [95], 95 (0.99) or 95|100."""
    return support_from(text.lstrip("[(").translate(_AS_SLASHES))
