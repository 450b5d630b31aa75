"""How gene orders are made and compared. It imports no numpy, so that it loads at once."""

from dataclasses import dataclass
from typing import Any, Literal, get_args

from .._core.settings import check_settings, declared_settings, setting

Rearrangement = Literal["breakpoint", "inversion", "dcj", "unsigned-inversion"]
OrderSource = Literal["auto", "annotation", "blocks"]
ShapeChoice = Literal["auto", "circular", "linear"]
Duplicates = Literal["auto", "exemplar", "matching"]
SharedGenes = Literal["pair", "all"]
ClusterMethod = Literal["intervals", "teams", "hugo"]

REARRANGEMENTS: tuple[Rearrangement, ...] = get_args(Rearrangement)
# What each distance counts.
UNITS = {
    "breakpoint": "breakpoints",
    "inversion": "inversions",
    "dcj": "DCJ operations",
    "unsigned-inversion": "inversions",
}
JACKKNIFE_LEAVES_OUT = 0.4  # of the genes, as Shi et al. (2010) advise
ORDERS = "orders"  # the group of the settings below
_MAX_BLOCK_LENGTH = 1_000_000_000


@dataclass(frozen=True)
class OrderSettings:
    """The settings that decide the gene orders of a set of genomes, and which genes count."""

    orders_from: OrderSource = setting(
        "auto",
        "Whether a gene order is that of the annotated genes, or of the blocks of sequence that "
        "all genomes share. Automatically, it is the annotation if every genome has one.",
        ORDERS,
        flag="--from",
    )
    shape: ShapeChoice = setting(
        "auto",
        "Take every genome as circular, or as linear with fixed ends. Automatically, each is what "
        "its file says.",
        ORDERS,
    )
    duplicates: Duplicates = setting(
        "auto",
        "Of a gene's copies, exemplar keeps one, and matching pairs as many as it can. "
        "Automatically it is exemplar, but a repeated number in a file of orders is refused.",
        ORDERS,
    )
    shared_genes: SharedGenes = setting(
        "pair",
        "Whether two genomes are compared on the genes that both have, or on those that all do.",
        ORDERS,
    )
    block_length: int | None = setting(
        None,
        "The shortest block of sequence that counts, in bases.",
        ORDERS,
        minimum=20,
        maximum=_MAX_BLOCK_LENGTH,
        automatic="a 300th of the first genome, from 100 to 5,000",
        unit="bases",
    )
    align_ssc: bool = setting(
        False,
        "Turn each chloroplast's small single-copy region to match the first genome's, so that its "
        "flip does not count.",
        ORDERS,
    )

    def __post_init__(self) -> None:
        check_settings(self)

    @property
    def of_orders(self) -> dict[str, Any]:
        """These settings by name, without those that a subclass adds."""
        return {name: getattr(self, name) for name in declared_settings(OrderSettings)}
