"""How a project's tree was made: as a command that repeats it, and as a paragraph for a paper."""

from typing import NamedTuple

from .. import __version__
from .._core.errors import count, some_of
from .._core.shells import Shell, cli_program, join_command
from ..distance._settings import OF_FACTORS, SWITCHES, Settings
from ..workflows._rooting import Rooting
from ._project import Project

EXPORTED_SEQUENCES = "sequences.fasta"
_EXPORTED_MATRIX = "distances.tsv"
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


class RepeatCommand(NamedTuple):
    """The arguments of the command line, and anything that must be done before it is run."""

    arguments: list[str]
    preparation: str = ""

    def text(self, shell: Shell) -> str:
        return join_command([*cli_program(), *self.arguments], shell)


def repeat_command(project: Project) -> RepeatCommand:
    """It gives the same tree, though not the order of any branches that were swapped."""
    assert project.result
    result, preparation = project.result, ""
    inputs = list(project.arguments)
    if not inputs or project.excluded or result.inputs != project.inputs:
        inputs = [EXPORTED_SEQUENCES if result.inputs else _EXPORTED_MATRIX]
        what = "sequences" if result.inputs else "distances"
        preparation = f"First export the {what} of this tree as {inputs[0]}."
        if has_blanks_in_names(project):
            inputs += ["--names", "header"]
    words = ["tree", *inputs, *_flags(result.build_settings.settings)]
    if (used := result.stored.settings) and used.is_model and "--alignment" not in words:
        words += ["--alignment", used.alignment]
    if result.build_settings.support:
        words += [
            "--bootstrap",
            str(result.build_settings.replicates),
            "--seed",
            str(result.build_settings.seed),
        ]
    rooting = _rooting_used(project)
    if rooting.midpoint:
        words.append("--midpoint")
    words += [word for name in rooting.outgroup for word in ("--outgroup", name)]
    return RepeatCommand([*words, "-o", "tree.nwk"], preparation)


def has_blanks_in_names(project: Project) -> bool:
    return any(record.name.split() != [record.name] for record in project.included)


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
        changes, reported = build_settings.settings.changes(), ("method", "min_length", *OF_FACTORS)
        if others := [f"{k} {v}" for k, v in changes.items() if k not in reported]:
            sentences.append(f"These settings differed from the preset: {', '.join(others)}.")
    if result.reverse_complemented:
        were = "was" if len(result.reverse_complemented) == 1 else "were"
        sentences.append(
            f"{count(len(result.reverse_complemented), 'sequence')} {were} reverse-complemented."
        )
    method = build_settings.settings.method_for(len(result.rows))
    sentences.append(f"The tree was built by {_METHODS[method]}.")
    if any(support is not None for support in project.tree.supports):
        by_columns = used and used.alignment == "input"
        drawn = "the columns of the alignment" if by_columns else "64 blocks along the sequences"
        sentences.append(
            f"Branch support is the percentage of {build_settings.replicates:,} bootstrap replicates "
            f"(Felsenstein 1985), each of which resampled {drawn} (seed {build_settings.seed})."
        )
    rooting = _rooting_used(project)
    if rooting.outgroup:
        sentences.append(f"The tree was rooted on {some_of(rooting.outgroup)}.")
    elif rooting.midpoint:
        sentences.append("The tree was rooted at its midpoint.")
    elif not project.tree.is_rooted:
        sentences.append("The tree is unrooted.")
    return " ".join(sentences) + "\n"


def _rooting_used(project: Project) -> Rooting:
    assert project.result
    return project.rooting.among(project.result.rows.keys())


def _flags(settings: Settings) -> list[str]:
    given = ({"preset": settings.preset} if settings.preset != "phylo" else {}) | settings.changes()
    words = []
    for name, value in given.items():
        words += [f"--{name.replace('_', '-')}", *([str(value)] if name not in SWITCHES else [])]
    return words
