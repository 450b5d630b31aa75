"""What the user has chosen under Gene order. The results follow from it and from the records."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from ..rearrangements._settings import OrderSettings
from ..sequences._record import Record
from ..workflows._settings import BuildSettings, Settings
from ..workflows.gene_orders._rearrangements import Clustering


@dataclass(frozen=True)
class OrderView:
    """The settings of the gene orders, the pair whose scenario is shown, and the clusters."""

    settings: OrderSettings = field(default_factory=OrderSettings)
    source: str = ""
    target: str = ""
    perfect: bool = False  # the scenario must keep the common intervals together
    clustering: Clustering = field(default_factory=lambda: Clustering(strong=True))
    lit: tuple[str, ...] = ()  # the genes of the chosen cluster

    def applied_to(self, asked: BuildSettings) -> BuildSettings:
        """Return the settings so that a tree of gene orders compares them as they are shown."""
        if not asked.settings.is_rearrangement:
            return asked
        settings = asked.settings.with_order_settings(self.settings)
        return replace(asked, settings=settings).with_refine(refine=False)

    def renamed(self, new_names: Mapping[str, str]) -> "OrderView":
        return replace(
            self,
            source=new_names.get(self.source, self.source),
            target=new_names.get(self.target, self.target),
        )


def settings_for_orders(records: Iterable[Record]) -> Settings:
    """Return the settings for a first tree of these genomes.

    Inversions act within one chromosome, so genomes of several get the DCJ distance.
    """
    has_several = any(len(record.chromosomes) > 1 for record in records)
    return Settings(distance="dcj" if has_several else "inversion")
