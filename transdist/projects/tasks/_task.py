"""How a task reports to the window."""

from typing import NamedTuple

from ..._core.errors import Notify, Progress


class Task(NamedTuple):
    """Whom to tell how it goes. `progress` may raise to stop the step."""

    notify: Notify
    progress: Progress
