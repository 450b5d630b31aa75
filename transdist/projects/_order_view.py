"""What the user has chosen under Gene order. The results follow from it and from the records."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from .._core.settings import declared_settings
from ..sequences._record import Record
from ..workflows._settings import Settings
from ..workflows.gene_orders._rearrangements import Clustering
from ._checks import Json, exactly, texts_of


@dataclass(frozen=True)
class OrderView:
    """Of `settings`, only those about gene orders count. `lit` are the chosen cluster's genes."""

    settings: Settings = field(default_factory=Settings)
    source: str = ""
    target: str = ""
    perfect: bool = False
    clustering: Clustering = field(default_factory=lambda: Clustering(strong=True))
    lit: tuple[str, ...] = ()


def settings_for_orders(records: Iterable[Record]) -> Settings:
    """Inversions act within one chromosome, so genomes of several get the DCJ distance."""
    return Settings(distance="dcj" if any(own.chromosomes[1:] for own in records) else "inversion")


def view_document(view: OrderView) -> Json:
    of_clustering: dict[str, Any] = {
        n: getattr(view.clustering, n) for n in declared_settings(Clustering)
    }
    return {
        "settings": view.settings.of_orders,
        "source": view.source,
        "target": view.target,
        "perfect": view.perfect,
        "clustering": of_clustering,
        "operons": view.clustering.operons,
        "lit": view.lit,
    }


def view_from(item: Json) -> OrderView:
    given = item["operons"]
    operons = None if given is None else tuple(map(texts_of, exactly(list, given)))
    of_clustering = {
        n: own for n, own in exactly(dict, item["clustering"]).items() if own is not None
    }
    return OrderView(
        Settings(**Settings.from_options(exactly(dict, item["settings"])).of_orders),
        exactly(str, item["source"]),
        exactly(str, item["target"]),
        exactly(bool, item["perfect"]),
        Clustering(**of_clustering, operons=operons),
        texts_of(item["lit"]),
    )
