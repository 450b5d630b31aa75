"""Gene orders, inversion scenarios and gene clusters as text, tables and JSON.

A scenario is a series of inversions that turns one gene order into another.
"""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace

from ..._core.errors import count
from ...rearrangements._results import Cluster, Scenario
from ...sequences._chromosome import UNNAMED, name_of
from ...sequences._record import Record, genes_of
from .._tables import Table
from ..sequences._grimm import order_pieces

_MOST_GENES_LISTED = 6  # of one inversion; a longer one is named by its ends
# The columns that each method of finding clusters adds to the table.
_CLUSTER_COLUMNS = {
    "intervals": ("parent", "kind"),
    "teams": (),
    "hugo": ("parent", "level", "score"),
}


def numbered_pieces(genomes: Sequence[Record]) -> Iterator[str]:
    """Yield the text of a GRIMM file, piece by piece, with a number in place of each gene's name.

    GRIMM takes only numbers. A comment on the first line says which gene each stands for.
    """
    genes = (gene for record in genomes for gene in genes_of(record))
    names = dict.fromkeys(name_of(gene) for gene in genes if gene != UNNAMED)
    number_of = {name: str(number) for number, name in enumerate(names, 1)}
    key = " ".join(f"{number}={name}" for name, number in number_of.items())
    yield f"# {key}\n"
    number_of |= {f"-{name}": f"-{number}" for name, number in number_of.items()}
    for record in genomes:
        chromosomes = []
        for chromosome in record.chromosomes:
            numbers = tuple(number_of[gene] for gene in chromosome.genes if gene != UNNAMED)
            chromosomes.append(replace(chromosome, genes=numbers))
        yield from order_pieces([replace(record, chromosomes=tuple(chromosomes))])


def copy_table(genomes: Sequence[Record]) -> Table:
    """Return how many copies of each gene each genome has."""
    copies_by_genome = [Counter(map(name_of, genes_of(record))) for record in genomes]
    genes = dict.fromkeys(gene for copies in copies_by_genome for gene in copies)
    rows = [
        (record.name, *(copies[gene] for gene in genes))
        for record, copies in zip(genomes, copies_by_genome, strict=True)
    ]
    return Table(("genome", *genes), rows)


def position_table(genomes: Sequence[Record]) -> Table:
    """Return a row for each gene, with its first and last base where those are known."""
    rows = []
    for record in genomes:
        for number, chromosome in enumerate(record.chromosomes, 1):
            for place, gene in enumerate(chromosome.genes):
                strand = "-" if gene[0] == "-" else "+"
                span = (
                    _shown_span(chromosome.spans[place], record) if chromosome.spans else ("", "")
                )
                rows.append((record.name, number, name_of(gene), strand, *span))
    return Table(("genome", "chromosome", "gene", "strand", "start", "end"), rows)


def _shown_span(span: tuple[int, int], record: Record) -> tuple[int, int]:
    """Count a span from 1. One that runs across the origin then ends before it starts."""
    start, end = span
    circumference = len(record) or end  # a gene order may have no letters
    return start + 1, (end - 1) % circumference + 1


def scenario_summary(scenario: Scenario) -> str:
    """Return one sentence on the length of a scenario."""
    steps = len(scenario.steps)
    genes = count(len(scenario.source), f"shared {scenario.unit}")
    if not steps:
        return f"{scenario.source_name} and {scenario.target_name} have the same order of {genes}."
    turn = "turns" if steps == 1 else "turn"
    way = f"{scenario.source_name} into {scenario.target_name}"
    text = f"{count(steps, 'inversion')} {turn} {way} ({genes})"
    if not scenario.is_perfect:
        return f"{text}."
    fewer = f"; {scenario.distance:,} would do otherwise" if scenario.distance < steps else ""
    return f"{text} without breaking a common interval{fewer}."


def step_text(genes: Sequence[str], unit: str) -> str:
    """Return a short name for the genes that an inversion takes."""
    if len(genes) <= _MOST_GENES_LISTED:
        return " ".join(genes)
    return f"{genes[0]} to {genes[-1]} ({len(genes):,} {unit}s)"


def scenario_text(scenario: Scenario) -> Iterator[str]:
    """Yield a summary and then each order, with brackets around what the next step inverts."""
    yield "\n".join([scenario_summary(scenario), *scenario.remarks, "", ""])
    width = len(str(len(scenario.steps)))
    for number, order in enumerate(scenario.orders()):
        words = list(order)
        if number < len(scenario.steps):
            start, end = scenario.steps[number]
            words[start] = f"[{words[start]}"
            words[end - 1] += "]"
        yield f"{number:>{width}}  {' '.join(words)}\n"


def scenario_json(scenario: Scenario) -> str:
    document = {
        "source_name": scenario.source_name,
        "target_name": scenario.target_name,
        "distance": len(scenario.steps),
        "inversion_distance": scenario.distance,
        "perfect": scenario.is_perfect,
        "source": scenario.source,
        "target": scenario.target,
        "names": scenario.names,
        "steps": [{"start": start, "end": end} for start, end in scenario.steps],
        "remarks": scenario.remarks,
    }
    return json.dumps(document, ensure_ascii=False) + "\n"


def cluster_table(clusters: Sequence[Cluster], method: str) -> Table:
    """Return a row for each cluster, with the columns of this method. They are numbered from 1."""
    titles = _CLUSTER_COLUMNS[method]
    rows = []
    for number, cluster in enumerate(clusters, 1):
        cell_of = {
            "parent": "" if cluster.parent is None else cluster.parent + 1,
            "kind": cluster.kind if cluster.kind == "common" else f"strong, {cluster.kind}",
            "level": cluster.level,
            "score": round(cluster.score or 0.0, 6),
        }
        cells = [cell_of[title] for title in titles]
        rows.append((number, *cells, len(cluster.genes), " ".join(cluster.genes)))
    return Table(("cluster", *titles, "size", "genes"), rows)


def clusters_json(clusters: Sequence[Cluster]) -> str:
    return json.dumps({"clusters": list(map(asdict, clusters))}, ensure_ascii=False) + "\n"
