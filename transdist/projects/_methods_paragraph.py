"""How a project's tree was made, as a paragraph for a paper."""

from .. import __version__
from .._core.errors import count, some_of
from ..distance._settings import OF_FACTORS, DistanceSettings
from ..rearrangements._settings import JACKKNIFE_LEAVES_OUT
from ..trees.likelihood._model import SH_RESAMPLINGS
from ..workflows.gene_orders._extracting import uses_blocks
from ..workflows.trees._refinement import LikelihoodResult
from ._project import Project

_METHODS = {
    "nj": "Neighbor-Joining (Saitou and Nei 1987)",
    "nj-nni": "Neighbor-Joining (Saitou and Nei 1987), improved by nearest-neighbour interchanges "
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
_REARRANGEMENTS = {
    "breakpoint": "their number of breakpoints (Sankoff and Blanchette 1998)",
    "inversion": "the signed inversion distance (Hannenhalli and Pevzner 1999)",
    "dcj": "the double-cut-and-join distance (Yancopoulos, Attie and Friedberg 2005)",
    "unsigned-inversion": "the unsigned inversion distance (Hannenhalli and Pevzner 1996)",
}
_GIVEN = "the given alignment"
_PAIRWISE = "optimal pairwise alignments with free end gaps (Gotoh 1982)"
_NEW_GUIDE = "a Neighbor-Joining tree of the previous alignment"
_CAT = "one rate for each site, as in the CAT approximation (Stamatakis 2006)"
_RATES_IN_SEARCH = {
    "gamma": "gamma-distributed rates among sites",
    "cat, then gamma": f"{_CAT}, and gamma-distributed rates in the last interchanges",
    "cat": _CAT,
}


def methods_paragraph(project: Project) -> str:
    assert project.result
    assert project.tree
    result, build_settings = project.result, project.result.build_settings
    sentences = [*_of_reads(project), *_of_identifying(project)]
    used = result.stored.settings
    if used and used.is_rearrangement:
        sentences += _of_orders(project, used)
    elif used and used.is_model:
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
        if used.preset == "its":
            sentences.append(_of_its_preset(used, build_settings.settings))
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
    likelihood, method = project.shown_likelihood, _METHODS[build_settings.settings.tree_method]
    has_support = any(support is not None for support in project.tree.supports)
    if likelihood:
        if likelihood.started_from_its_tree:
            method = f"{_METHODS['nj-nni']}, from distances under the its preset instead"
        sentences += [
            f"A starting tree was built by {method}.",
            *_of_refining(likelihood, has_support),
        ]
    else:
        sentences.append(f"The tree was built by {method}.")
    if has_support and used and used.is_rearrangement:
        sentences.append(
            f"Branch support is the percentage of {build_settings.replicates:,} jackknife "
            f"replicates (Shi et al. 2010), each of which left out {JACKKNIFE_LEAVES_OUT:.0%} of "
            f"the genes or blocks (seed {build_settings.seed})."
        )
    elif has_support and not likelihood:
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


def _of_its_preset(used: DistanceSettings, asked: DistanceSettings) -> str:
    if asked.preset != "auto":
        return "That preset is for spacers such as ITS."
    scale = "the overlap of each pair" if used.relative == "overlap" else "the whole sequences"
    return (
        "That preset was chosen automatically, because the sequences look like diverged ITS; it "
        f"averages both directions, scales by {scale} and counts no transversions."
    )


def _of_orders(project: Project, used: DistanceSettings) -> list[str]:
    assert project.result
    is_blocks = uses_blocks(used, project.included)
    what = "shared blocks of sequence" if is_blocks else "genes"
    sentences = [
        f"The orders of the {what} of {len(project.result.rows):,} genomes were compared with "
        f"transdist {__version__} by {_REARRANGEMENTS[used.distance]}."
    ]
    if not is_blocks:
        rule = "matching" if used.duplicates == "matching" else "exemplar"
        whose = "all genomes" if used.shared_genes == "all" else "both"
        sentences.append(
            f"Each pair was compared on the genes that {whose} have, and any duplicated genes by "
            f"the {rule} rule."
        )
    if used.shape != "auto":
        sentences.append(f"The genomes were taken as {used.shape}.")
    if used.align_ssc:
        sentences.append("The small single-copy regions were put in the same orientation.")
    return sentences


def _of_reads(project: Project) -> list[str]:
    assert project.result
    samples = [sample for sample in project.samples if sample.name in project.result.rows]
    if not samples:
        return []
    settings = project.assembly_settings
    primers = f", and at the primers {' and '.join(settings.primers)}" if settings.primers else ""
    peaks = (
        f" and second peaks of at least {settings.peak_ratio:.0%}" if settings.peak_ratio else ""
    )
    sentences = [
        f"The Sanger reads of {count(len(samples), 'sample')} were trimmed by Mott's method with "
        f"a cut-off of {settings.cutoff:g}{primers}, and merged by their qualities with transdist "
        f"{__version__}; conflicts{peaks} were written as ambiguity codes."
    ]
    edits = sum(len(sample.edits) for sample in samples)
    trimmed = sum(bool(read.trim) for sample in samples for read in sample.reads)
    by_hand = [f"{count(edits, 'base')} edited"] if edits else []
    by_hand += [f"{count(trimmed, 'read')} trimmed"] if trimmed else []
    return sentences + ([f"Changes by hand: {' and '.join(by_hand)}."] if by_hand else [])


def _of_identifying(project: Project) -> list[str]:
    assert project.result
    identified = project.identified
    if not (identified and any(own.query.name in project.result.rows for own in identified.found)):
        return []
    return [
        f"Sequences were compared with {count(identified.references, 'reference')} "
        f"({identified.source}), by their identity in pairwise alignments without end gaps, with "
        "thresholds of 98.7% for a species (Stackebrandt and Ebers 2006) and 94.5% for a genus "
        "(Yarza et al. 2014)."
    ]


def _of_refining(likelihood: LikelihoodResult, has_support: bool) -> list[str]:
    columns, resampling = count(likelihood.alignment.columns, "column"), likelihood.resampling
    aligning = f"The given alignment of {columns} was used as it was."
    if likelihood.passes:
        again = likelihood.passes > 1
        aligning = (
            "The sequences were aligned progressively along that tree (Feng and Doolittle 1987), "
            "with affine gap costs (Gotoh 1982) and free end gaps"
            + (f", and realigned {likelihood.passes - 1} times along {_NEW_GUIDE}" if again else "")
            + f", which gave {columns}."
        )
    sentences = [
        aligning,
        "A maximum-likelihood tree (Felsenstein 1981) was searched for from "
        f"{'the last of those trees' if likelihood.passes > 1 else 'the starting tree'} by "
        "nearest-neighbour interchanges and by subtree pruning and regrafting, under the general "
        "time-reversible model (GTR; Tavaré 1986) with "
        f"{_RATES_IN_SEARCH[likelihood.rates_in_search]}. "
        "The search left out columns with fewer than three bases, or with a base in under 2% of "
        "the sequences that reach them, and took gaps as missing data.",
        "Branch lengths, in substitutions per site, and the model were fitted to all columns under "
        "GTR with four discrete gamma categories of rates (GTR+G; Yang 1994), which gave a "
        f"log-likelihood of {likelihood.log_likelihood:.2f} ({likelihood.model}).",
    ]
    if has_support and resampling.rounds:
        sentences.append(
            f"Branch support is the percentage of {resampling.rounds:,} bootstrap replicates "
            "(Felsenstein 1985), each of which resampled the columns of the alignment and repeated "
            "the search from its own Neighbor-Joining tree, with the model fixed "
            f"(seed {resampling.seed})."
        )
    elif has_support:
        sentences.append(
            "Branch support, in percent, is from the SH-like approximate likelihood-ratio test "
            f"(Guindon et al. 2010) with {SH_RESAMPLINGS:,} resamplings (seed {resampling.seed})."
        )
    return sentences
