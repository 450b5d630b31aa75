"""What the search with weight matrices shows and exports."""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..._core.context import RunContext
from ..._core.errors import count, ignore
from ...io._tables import Table
from ...io.motifs._reading import read_weight_files
from ...io.motifs._sites import SiteFormat, site_pieces
from ...io.motifs._writing import WeightFormat, weight_matrix_text
from ...io.reports._motifs import comparison_table
from ...motifs._matrix import WeightMatrix, title_of
from ...motifs._results import Site
from ...motifs._settings import DEFAULT_SIMILARITY
from ...sequences._record import Record
from ...workflows.figures._motifs import MapFigure, logo_figure
from ...workflows.motifs._comparison import compare_matrices
from ...workflows.motifs._scanning import MotifScorer
from .._motif_search import MotifSearch
from ._exports import Files

_MOST_SHOWN, _SURE = 20_000, 0.05


class Scanned(NamedTuple):
    """`sites` are only the most significant. An export scans again, and so has all."""

    summary: str
    sites: list[Site]


class ScanRequest(NamedTuple):
    search: MotifSearch
    records: Sequence[Record]

    def scoring(self, context: RunContext) -> MotifScorer:
        return MotifScorer(self.search.used, self.search.settings, self.records, context)


def open_matrices(context: RunContext, paths: Sequence[Path]) -> list[WeightMatrix]:
    return read_weight_files(paths, context.notify)


def scan(context: RunContext, request: ScanRequest) -> Scanned:
    with_hits, are_sure = set[str](), Counter[bool]()

    def counted() -> Iterator[Site]:
        for site in request.scoring(context).sites(may_stream=False):
            with_hits.add(site.sequence)
            are_sure[site.q_value <= _SURE] += 1
            yield site

    best = heapq.nsmallest(_MOST_SHOWN, counted(), key=lambda own: own.p_value)
    summary = (
        f"{count(are_sure.total(), 'hit')} in {len(with_hits):,} of "
        f"{count(len(request.records), 'sequence')}; {are_sure[True]:,} with a q-value of up to "
        f"{_SURE}."
    )
    if are_sure.total() > len(best):
        summary += f" The best {len(best):,} are shown, and Export writes all."
    return Scanned(summary, best)


def compare(context: RunContext, request: ScanRequest) -> tuple[Table, Table]:
    """With all digits, and with as many as a screen needs."""
    matrices, pairs = (
        request.search.used,
        compare_matrices(request.scoring(context), DEFAULT_SIMILARITY),
    )
    return comparison_table(matrices, pairs), comparison_table(matrices, pairs, digits=3)


def site_file(
    context: RunContext, path: Path, request: ScanRequest, file_format: SiteFormat
) -> Files:
    scoring = request.scoring(replace(context, notify=ignore))
    sites = scoring.sites(may_stream=True)
    pieces = site_pieces(sites, scoring.names, scoring.circles, path, file_format, context.notify)
    return {path: pieces}


def map_picture(context: RunContext, path: Path, request: ScanRequest) -> Files:
    lengths = {own.name: len(own) for own in request.records}
    sites = request.scoring(replace(context, notify=ignore)).sites(may_stream=True)
    drawing = MapFigure(lengths, map(title_of, request.search.used), context.notify)
    return {path: drawing.add(sites).content(path)}


def matrix_file(
    context: RunContext, path: Path, matrices: list[WeightMatrix], file_format: WeightFormat
) -> Files:
    return {path: [weight_matrix_text(matrices, path, file_format, context.notify)]}


def logo_picture(context: RunContext, path: Path, matrices: list[WeightMatrix]) -> Files:
    return {path: logo_figure(matrices, path, context.notify)}
