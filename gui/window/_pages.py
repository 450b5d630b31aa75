"""The window's pages, in the order of their tabs."""

from ..compare._page import ComparePage
from ..diagnostics._page import DiagnosticsPage
from ..distances._page import DistancesPage
from ..identify._page import IdentifyPage
from ..msa._page import MsaPage
from ..orders._page import OrdersPage
from ..page._page import Page
from ..reads._page import ReadsPage
from ..tree._page import TreePage

# The window falls back on the first, so that one must always be available.
PAGES: list[type[Page]] = [
    TreePage,
    DistancesPage,
    ComparePage,
    DiagnosticsPage,
    MsaPage,
    ReadsPage,
    IdentifyPage,
    OrdersPage,
]
