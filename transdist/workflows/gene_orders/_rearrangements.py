"""The scenario between two gene orders, and the clusters of genes that several share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

from ..._core.errors import SettingsError, TransdistError, ignore, some_of
from ..._core.settings import check_settings, setting
from ..._core.stages import Stage
from ...rearrangements._hugo import hierarchy, links_between_neighbours, links_in_operons
from ...rearrangements._results import Cluster, Scenario
from ...rearrangements._settings import ClusterMethod
from ...sequences._chromosome import name_of
from ...sequences._genes import gene_key
from ...sequences._record import Record, has_blocks
from ...trees._rooting import Rooting
from ...trees._tree import Tree
from .._preprocess import require_two
from .._run import Run
from ..trees._tree import infer_tree
from ._comparable_orders import comparable, gene_counts, require_one_chromosome, with_known_genes
from ._extracting import without_letters

_MOST_INTERVALS, _MOST_LISTED_GENES = 100_000, 5_000_000


@dataclass(frozen=True)
class Clustering:
    method: ClusterMethod = setting(
        "intervals",
        "Common intervals are runs of the same genes in every genome. Teams may have gaps. HUGO "
        "ranks genes by how often they lie together, in any of the genomes.",
    )
    strong: bool = setting(False, "Of the common intervals, list only the strong ones.")
    delta: int = setting(
        2,
        "In a team, the most places from one gene to the next; with 1 there are no gaps.",
        minimum=1,
        maximum=1_000_000,
    )
    gamma: int = setting(
        2,
        "For HUGO without operons, two genes are linked if fewer than this many lie between them.",
        minimum=1,
        maximum=100,
    )
    operons: tuple[tuple[str, ...], ...] | None = None

    def __post_init__(self) -> None:
        check_settings(self)
        if self.operons is not None and self.method != "hugo":
            raise SettingsError("only HUGO uses operons; choose that method")


def scenario_between(run: Run, source: Record, target: Record, perfect: bool) -> Scenario:
    """Of two records that have their gene orders."""
    if source.name == target.name:
        raise TransdistError(f"{source.name} is both the source and the target; choose another")
    require_one_chromosome([source, target])
    genomes = comparable(run, [source, target], one_shape=True, by_all=False)

    from ...rearrangements._scenarios import scenario_of

    on_step = partial(run.progress, Stage.SORTING)
    unit = "block" if has_blocks(source) else "gene"
    return scenario_of(genomes, perfect, run.settings.duplicates == "matching", unit, on_step)


def clusters_among(run: Run, ordered: Sequence[Record], clustering: Clustering) -> list[Cluster]:
    require_two(ordered)
    find = _hugo if clustering.method == "hugo" else _in_every_genome
    if not (found := find(run, ordered, clustering)):
        run.notify("No genes stay together in all these genomes. Fewer genomes may share some.")
    return found


def _in_every_genome(run: Run, ordered: Sequence[Record], clustering: Clustering) -> list[Cluster]:
    genomes = comparable(run, ordered, one_shape=True, by_all=True, matches=False)

    from ...rearrangements._clusters import Intervals, teams_of, with_exemplars

    if clustering.method == "teams":
        return teams_of(with_exemplars(genomes), clustering.delta)
    intervals = Intervals(with_exemplars(genomes))
    strong = intervals.strong()
    if clustering.strong:
        return strong
    largest = max((len(own.genes) for own in strong), default=1)
    most = min(_MOST_INTERVALS, _MOST_LISTED_GENES // largest)
    if len(others := list(islice(intervals.others(strong), most + 1))) > most:
        run.notify(
            "There are too many common intervals to list, so only the strong ones are. The "
            "others are the runs of neighbouring parts of a linear one."
        )
        return strong
    return strong + sorted(others, key=lambda own: len(own.genes))


def _hugo(run: Run, ordered: Sequence[Record], clustering: Clustering) -> list[Cluster]:
    """Every copy of a gene counts, and so do genes that only some genomes have."""
    genes = dict.fromkeys(gene for record in ordered for gene in gene_counts(record))
    rank = {gene: number for number, gene in enumerate(genes)}
    if clustering.operons is None:
        chromosomes = (own for record in ordered for own in with_known_genes(record).chromosomes)
        return hierarchy(links_between_neighbours(chromosomes, clustering.gamma), rank)
    spelling = {gene_key(gene): gene for gene in genes}
    given = dict.fromkeys(name_of(gene) for operon in clustering.operons for gene in operon)
    known = {own: own if own in rank else spelling.get(gene_key(own), "") for own in given}
    if not any(known.values()):
        raise TransdistError(
            f"the operons have none of the genomes' genes, such as {next(iter(genes), '')}; check "
            "how they are named"
        )
    if unknown := [gene for gene, own in known.items() if not own]:
        run.notify(f"Left out the genes of operons that no genome has: {some_of(unknown)}.")
    operons = ([known[name_of(g)] for g in own if known[name_of(g)]] for own in clustering.operons)
    return hierarchy(links_in_operons(operons), rank)


def tree_beside(run: Run, ordered: Sequence[Record]) -> Tree | None:
    """For a figure: the midpoint-rooted tree of the DCJ distances, which any genomes have."""
    if len(ordered) < 3:
        return None
    settings = replace(run.settings, distance="dcj", orders_from="annotation", align_ssc=False)
    settings = replace(
        settings, duplicates="matching" if settings.duplicates == "matching" else "exemplar"
    )
    bare = without_letters(ordered)
    try:
        return infer_tree(
            replace(run, settings=settings).with_notify(ignore), bare, Rooting(midpoint=True)
        ).final.tree
    except TransdistError as error:
        run.notify(f"The figure has no tree, since {error}.")
        return None
