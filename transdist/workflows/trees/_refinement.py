"""What refining a tree gives, beside the tree itself."""

from dataclasses import dataclass

from ...alignments._multiple_alignment import MultipleAlignment
from ...trees.likelihood._model import SH_RESAMPLINGS, RatesInSearch, SubstitutionModel
from .._settings import Resampling

SH_LIKE = "SH-like support (%)"


@dataclass(frozen=True, eq=False)
class LikelihoodResult:
    """`passes` is how many times the sequences were aligned, so 0 for the input's own alignment.

    With no rounds in `resampling`, the support is SH-like.
    """

    alignment: MultipleAlignment
    model: SubstitutionModel
    log_likelihood: float
    passes: int
    rates_in_search: RatesInSearch
    resampling: Resampling
    started_from_its_tree: bool = False  # rather than from the distance tree that was asked for

    @property
    def support_kind(self) -> str:
        return self.resampling.caption if self.resampling.rounds else SH_LIKE

    @property
    def summary(self) -> str:
        support = self.support_kind
        if not self.resampling.rounds:
            support += f" from {SH_RESAMPLINGS:,} resamplings, not a bootstrap"
        return (
            f"Maximum-likelihood tree under GTR+G, from {self.alignment.columns:,} columns: "
            f"log-likelihood {self.log_likelihood:.2f}; {self.model}. Lengths are in substitutions "
            f"per site, and the numbers on the branches are {support}."
        )
