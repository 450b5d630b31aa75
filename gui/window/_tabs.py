"""The tabs: which pages have one, which is current, and what stands in for an empty page."""

from functools import partial
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QTabWidget

from .._theme import icon
from ..page._empty_text import EmptyText
from ..page._page import Page, PageContext
from ..widgets._basic import action, push_button
from ..widgets._placeholder import Placeholder
from ._pages import PAGES

_Page = TypeVar("_Page", bound=Page)
_LAST_NUMBER_KEY = 9  # Ctrl+0 fits the picture, so later tabs have no shortcut


class Tab(QStackedWidget):
    """A page, or a placeholder while it is empty. `open_action` is its entry in the View menu."""

    def __init__(self, page: Page, context: PageContext, tabs: QTabWidget, number: int) -> None:
        super().__init__()
        self.setObjectName("paper")
        self.page = page
        build = push_button("Build tree", context.analysis.build, "primary")
        build.setIcon(icon("build"))
        offer_labels = push_button(
            "Label them by organism, or load a table", context.labels.trigger, "link"
        )
        self.placeholder = Placeholder(build, offer_labels)
        self.addWidget(self.placeholder)
        self.addWidget(page)

        keys = f"Ctrl+{number}" if number <= _LAST_NUMBER_KEY else ""
        self.open_action = action(
            tabs, f"&{page.title}", partial(tabs.setCurrentWidget, self), keys
        )
        page.open_requested.connect(self.open_action.trigger)

    def show_page_or(self, empty_text: EmptyText | None) -> None:
        """Show the placeholder with this text, or the page if there is no text."""
        if empty_text is None:
            self.setCurrentWidget(self.page)
            return
        self.setCurrentWidget(self.placeholder)
        self.placeholder.show_message(
            empty_text.title, empty_text.advice, offer=empty_text.offers_build
        )


class PageTabs(QTabWidget):
    """A tab for each of `PAGES`. A particular page is found by its class."""

    def __init__(self, context: PageContext) -> None:
        super().__init__()
        self._document = context.document
        # Where room is short, the titles are cut. Scrolling would hide whole tabs.
        self.setUsesScrollButtons(False)
        self.setElideMode(Qt.TextElideMode.ElideRight)
        self.pages = [page_class(context) for page_class in PAGES]
        self._tabs = [
            Tab(page, context, self, number) for number, page in enumerate(self.pages, start=1)
        ]
        self.open_actions = [tab.open_action for tab in self._tabs]
        for tab in self._tabs:
            self.addTab(tab, tab.page.title)

    @property
    def current_page(self) -> Page:
        return self.pages[self.currentIndex()]

    def page(self, page_class: type[_Page]) -> _Page:
        return next(page for page in self.pages if isinstance(page, page_class))

    def tab(self, page_class: type[Page]) -> Tab:
        return next(tab for tab in self._tabs if isinstance(tab.page, page_class))

    def show_page(self, page_class: type[Page]) -> None:
        self.setCurrentWidget(self.tab(page_class))

    def show_opening_page(self) -> None:
        """Turn to the page that suits a newly opened project best."""
        project = self._document.project
        self._show_available_tabs()
        self.setCurrentWidget(max(self._tabs, key=lambda tab: tab.page.opening_priority(project)))

    def follow_project(self) -> None:
        """Show the tabs that the project has, each with its page or its empty text."""
        self._show_available_tabs()
        for tab in self._tabs:
            tab.show_page_or(tab.page.empty_text(self._document.project))

    def _show_available_tabs(self) -> None:
        project = self._document.project
        current = self._tabs[self.currentIndex()]
        is_visible: dict[Tab, bool] = {}
        for tab in self._tabs:
            is_available = tab.page.is_available(project)
            if tab is current:
                is_available = is_available or tab.page.stays_open(project)
                is_visible[tab] = is_available
            else:
                is_visible[tab] = is_available and tab.page.keeps_tab(project)
            tab.open_action.setEnabled(is_available)

        if not is_visible[current]:
            self.setCurrentIndex(0)
        # The current one first, or Qt would leave it for the next that is shown.
        for tab in sorted(self._tabs, key=lambda tab: tab is not current):
            index = self.indexOf(tab)
            if self.isTabVisible(index) != is_visible[tab]:
                self.setTabVisible(index, is_visible[tab])
