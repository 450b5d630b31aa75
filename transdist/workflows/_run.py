"""What every workflow is given: the settings, and where to report."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from .._core.context import RunContext
from .._core.errors import Notify, Progress
from ..distance._stored import StoredDistances
from ..sequences._record import Record
from ._external_hits import supply_factors
from ._settings import RunOptions, Settings


@dataclass(frozen=True)
class Run:
    """The settings of one computation, with its threads and where it reports.

    The distances of `earlier` are reused where they fit.
    numpy and numba take a while to import, so each workflow imports them only after its checks.
    """

    settings: Settings
    options: RunOptions = field(default_factory=RunOptions)
    context: RunContext = field(default_factory=RunContext)
    earlier: StoredDistances | None = None

    @property
    def notify(self) -> Notify:
        return self.context.notify

    @property
    def progress(self) -> Progress:
        return self.context.progress

    @property
    def threads(self) -> int:
        return self.context.thread_count

    def with_notify(self, notify: Notify) -> "Run":
        """Return the same run, with its notices going to `notify` instead."""
        return replace(self, context=replace(self.context, notify=notify))

    def recording_notices(self) -> tuple["Run", list[str]]:
        """Return a run that also adds each notice to a list, for its result, and that list."""
        notices: list[str] = []

        def record(notice: str) -> None:
            notices.append(notice)
            self.notify(notice)

        return self.with_notify(record), notices

    def with_supplied_factors(
        self, records: Sequence[Record], pair: Sequence[Record] = ()
    ) -> "Run":
        """Return the run with its file of factors read: for all the records, or for one pair."""
        file = self.options.factors
        if file is None:
            return self
        only = {record.name for record in pair} or None
        factors = supply_factors(file, records, self.context, only)
        return replace(
            self,
            settings=replace(self.settings, factors=factors),
            options=replace(self.options, factors=None),
        )
