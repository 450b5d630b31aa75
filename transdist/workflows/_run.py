"""What every workflow is given: the settings, and where to report."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from .._core.errors import Notify, Progress, ignore
from .._core.parallel import thread_count
from ..distance._stored import StoredDistances
from ..sequences._record import Record
from ._external_hits import supply_factors
from ._settings import RunOptions, Settings


@dataclass(frozen=True)
class Run:
    """`progress` may raise to stop the run. The distances of `earlier` are reused where they fit.

    numpy and numba take a while to import, so each workflow imports them only after its checks.
    """

    settings: Settings
    options: RunOptions = field(default_factory=RunOptions)
    notify: Notify = ignore
    progress: Progress = ignore
    earlier: StoredDistances | None = None

    @property
    def threads(self) -> int:
        return thread_count(self.options.threads)

    def with_supplied_factors(
        self, records: Sequence[Record], pair: Sequence[Record] = ()
    ) -> "Run":
        """With the factors of the file, if any: for all the records, or only for one pair."""
        if (file := self.options.factors) is None:
            return self
        only = {record.name for record in pair} or None
        factors = supply_factors(file, records, self.threads, self.notify, self.progress, only)
        settings, options = (
            replace(self.settings, factors=factors),
            replace(self.options, factors=None),
        )
        return replace(self, settings=settings, options=options)
