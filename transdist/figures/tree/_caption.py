"""A caption that says what a tree figure shows, for the user to adapt."""

from ..._core.errors import count
from ._drawing import TreeDrawing

_METHODS = {
    "likelihood": "Maximum-likelihood tree (GTR+G)",
    "nj": "Neighbor-Joining tree",
    "nj-nni": "Neighbor-Joining tree, improved by nearest-neighbour interchanges,",
    "bme": "Balanced minimum-evolution tree",
    "upgma": "UPGMA tree",
}


def caption_of(drawing: TreeDrawing, method: str = "") -> str:
    """`method` is a tree method or "likelihood", where that is known."""
    tree, style = drawing.given, drawing.style
    sentences = [
        f"{_METHODS.get(method, 'Phylogenetic tree')} of {count(len(tree.node_of), 'sequence')}."
    ]
    if not tree.is_rooted:
        sentences.append("The tree is unrooted.")
    elif len(tree.node_of) > 2 and (alone := [n for n in tree.children[0] if tree.is_leaf(n)]):
        outgroup = style.leaves.shown(str(tree.names[alone[0]]))
        sentences.append(f"The root lies between {outgroup} and the rest.")
    kind, least = tree.support_kind or "support values", drawing.scale.threshold(style.min_support)
    weak = drawing.scale.threshold(style.figure.condense or 0)
    if drawing.supports:
        hidden = f"; {drawing.scale.hidden_under(least)}" if least > weak else ""
        sentences.append(f"Numbers at branches are {kind}{hidden}.")
    if drawing.dots:
        fills = {"#1a1a1a": "black", "#ffffff": "white"}
        key = ", ".join(f"{fills.get(fill, 'grey')} {text}" for text, fill in drawing.dot_key)
        sentences.append(f"Dots at nodes show {kind}: {key}.")
    if len(drawing.tree.parents) < len(tree.parents):
        sentences.append(f"Branches with support under {weak:g} are collapsed.")
    if other := style.shared_with:
        marks = "Coloured rings" if drawing.dots else "Filled circles"
        which = "not" if other.marks_changes else "also"
        sentences.append(f"{marks} mark branches that are {which} in {other.title}.")
    runs = [run for label in drawing.labels for run in label]
    if any(run.raised for run in runs):
        sentences.append("A superscript T marks a type strain.")
    if any(run.bold for run in runs):
        sentences.append("Sequences from this study are in bold.")
    if style.leaves.template == "journal":
        sentences.append("Accession numbers are given in parentheses.")
    if any(drawing.groups):
        sentences.append(f"Colours and symbols show the {style.leaves.group_title or 'group'}.")
    if titles := ", ".join(strip.title for strip in drawing.strips):
        is_round = style.layout != "rectangular"
        order = "Rings, from the inside" if is_round else "Strips, from the left"
        sentences.append(f"{order}: {titles}.")
    if drawing.collapsed_slots:
        sentences.append("Triangles are collapsed clades, with their numbers of sequences.")
    if drawing.breaks:
        sentences.append("A branch with a double slash has been shortened.")
    if not drawing.layout.has_lengths:
        sentences.append("Branch lengths are not to scale.")
    elif tree.length_unit:
        sentences.append(f"The scale bar is in {tree.length_unit}.")
    return " ".join(sentences).replace("in transformation", "in units of transformation") + "\n"
