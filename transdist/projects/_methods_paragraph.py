"""How a project's tree was made, as a paragraph for a paper."""

from .. import __version__
from .._core.errors import count, some_of
from ..distance._settings import OF_FACTORS
from ._project import Project

_METHODS = {
    "nj": "Neighbor-Joining (Saitou and Nei 1987)",
    "nj-nni": "Neighbor-Joining (Saitou and Nei 1987), refined by nearest-neighbour interchanges "
    "under balanced minimum evolution (Desper and Gascuel 2002)",
    "bme": "balanced minimum evolution (Desper and Gascuel 2002)",
    "upgma": "UPGMA (Sokal and Michener 1958)",
}
_MODELS = {
    "p": "uncorrected p-distances",
    "jc69": "Jukes-Cantor distances (Jukes and Cantor 1969)",
    "f81": "F81 distances (Felsenstein 1981)",
    "k2p": "two-parameter distances (Kimura 1980)",
    "f84": "F84 distances (Felsenstein and Churchill 1996)",
    "gtr": "general time-reversible distances (Lanave et al. 1984; Rodríguez et al. 1990)",
}
_GIVEN = "the given alignment"
_PAIRWISE = "optimal pairwise alignments with free end gaps (Gotoh 1982)"


def methods_paragraph(project: Project) -> str:
    assert project.result
    assert project.tree
    result, build_settings = project.result, project.result.build_settings
    sentences = []
    used = result.stored.settings
    if used and used.is_model:
        alignments = _GIVEN if used.alignment == "input" else _PAIRWISE
        sentences.append(
            f"Distances between {len(result.rows):,} sequences were computed with transdist "
            f"{__version__} as {_MODELS[used.distance]}, from {alignments}, on "
            "the sites at which both sequences of a pair have an unambiguous letter."
        )
    elif used:
        sentences.append(
            f"Distances between {len(result.rows):,} unaligned sequences were computed with "
            f"transdist {__version__} as transformation distances (Varré 2000), with the "
            f"{used.preset} preset and a minimum copy length of {used.min_length} bases."
        )
        if extras := used.describe_factors(used.min_length or 0):
            sentences.append(f"Copies allowed for {'; '.join(extras)}.")
        changes, described = (
            build_settings.settings.changes(),
            ("method", "min_length", *OF_FACTORS),
        )
        if others := [f"{k} {v}" for k, v in changes.items() if k not in described]:
            sentences.append(f"These settings differed from the preset: {', '.join(others)}.")
    if result.reverse_complemented:
        changed = len(result.reverse_complemented)
        were = "was" if changed == 1 else "were"
        sentences.append(f"{count(changed, 'sequence')} {were} reverse-complemented.")
    sentences.append(f"The tree was built by {_METHODS[build_settings.settings.tree_method]}.")
    if any(support is not None for support in project.tree.supports):
        by_columns = used and used.alignment == "input"
        drawn = "the columns of the alignment" if by_columns else "64 blocks along the sequences"
        sentences.append(
            f"Branch support is the percentage of {build_settings.replicates:,} bootstrap "
            f"replicates (Felsenstein 1985), each of which resampled {drawn} "
            f"(seed {build_settings.seed})."
        )
    rooting = project.rooting.among(result.rows.keys())
    if rooting.outgroup:
        sentences.append(f"The tree was rooted on {some_of(rooting.outgroup)}.")
    elif rooting.midpoint:
        sentences.append("The tree was rooted at its midpoint.")
    elif not project.tree.is_rooted:
        sentences.append("The tree is unrooted.")
    return " ".join(sentences) + "\n"
