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
    """The settings of one computation, and where its notices and its progress go.

    `progress` may raise to stop the run. The distances of `earlier` are reused where they fit.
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

    def recording_notices(self) -> tuple["Run", list[str]]:
        """Return a run that also adds each notice to a list, for its result, and that list."""
        notices: list[str] = []

        def record(notice: str) -> None:
            notices.append(notice)
            self.notify(notice)

        return replace(self, notify=record), notices

    def with_supplied_factors(
        self, records: Sequence[Record], pair: Sequence[Record] = ()
    ) -> "Run":
        """Return the run with its file of factors read: for all the records, or for one pair."""
        file = self.options.factors
        if file is None:
            return self
        only = {record.name for record in pair} or None
        factors = supply_factors(file, records, self.threads, self.notify, self.progress, only)
        return replace(
            self,
            settings=replace(self.settings, factors=factors),
            options=replace(self.options, factors=None),
        )
