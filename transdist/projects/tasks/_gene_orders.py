"""What the Gene order tab shows and exports."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from ..._core.compression import ending_of
from ..._core.context import RunContext
from ..._core.paths import source_name
from ...figures._options import LeafStyle
from ...io._sources import read_lines
from ...io.reports._gene_orders import scenario_json, scenario_text
from ...io.sequences._grimm import order_pieces, parse_operons
from ...rearrangements._results import Cluster, Scenario
from ...rearrangements._settings import OrderSettings
from ...sequences._record import Record
from ...trees._tree import Tree
from ...workflows._run import Run
from ...workflows._settings import Settings
from ...workflows.figures._gene_orders import orders_figure, scenario_figure
from ...workflows.gene_orders._extracting import with_gene_orders, without_letters
from ...workflows.gene_orders._rearrangements import (
    Clustering,
    clusters_among,
    scenario_between,
    tree_beside,
)
from ._exports import Files


class Orders(NamedTuple):
    """The records have lost their letters, which nothing further needs."""

    records: list[Record]
    tree: Tree | None


class PairScenario(NamedTuple):
    scenario: Scenario
    records: list[Record]


def find_orders(context: RunContext, records: Sequence[Record], settings: OrderSettings) -> Orders:
    run = Run(Settings().with_order_settings(settings), context=context)
    ordered = with_gene_orders(run, records)
    return Orders(without_letters(ordered), tree_beside(run, ordered))


def find_scenario(
    context: RunContext, source: Record, target: Record, settings: OrderSettings, perfect: bool
) -> PairScenario:
    """The orders are made anew, since two genomes share more blocks than a whole set does."""
    run = Run(Settings().with_order_settings(settings), context=context)
    first, second = with_gene_orders(run, [source, target])
    return PairScenario(
        scenario_between(run, first, second, perfect), without_letters([first, second])
    )


def find_clusters(
    context: RunContext, ordered: list[Record], settings: OrderSettings, clustering: Clustering
) -> list[Cluster]:
    return clusters_among(
        Run(Settings().with_order_settings(settings), context=context), ordered, clustering
    )


def open_operons(context: RunContext, path: Path) -> tuple[tuple[str, ...], ...]:
    return parse_operons(read_lines(path, context.notify), source_name(path))


def order_file(context: RunContext, path: Path, ordered: list[Record]) -> Files:
    return {path: order_pieces(ordered)}


def scenario_file(context: RunContext, path: Path, scenario: Scenario) -> Files:
    return {
        path: [scenario_json(scenario)] if ending_of(path) == ".json" else scenario_text(scenario)
    }


def order_picture(
    context: RunContext, path: Path, orders: Orders, lit: Collection[str], leaves: LeafStyle
) -> Files:
    return {path: orders_figure(*orders, lit, leaves, path, context.notify)}


def scenario_picture(
    context: RunContext, path: Path, found: PairScenario, leaves: LeafStyle
) -> Files:
    return {path: scenario_figure(*found, leaves, path, context.notify)}
