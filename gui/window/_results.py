"""The tabs, the search box, and the banner over a result that no longer fits."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QStackedWidget, QTabWidget, QWidget

from transdist._core.errors import count
from transdist.reads._pairing import raw_reads

from .._document import Document
from .._theme import icon
from ..actions._analysis import AnalysisActions
from ..actions._reads import ReadCommands
from ..actions._sequences import SequenceCommands
from ..compare._page import ComparePage
from ..diagnostics._page import DiagnosticsPage
from ..distances._page import DistancesPage
from ..identify._page import IdentifyPage
from ..msa._page import MsaPage
from ..orders._page import OrdersPage
from ..reads._page import ReadsPage
from ..tree._page import TreePage
from ..widgets._basic import (
    STRETCH,
    ElidedLabel,
    SearchBox,
    action,
    column,
    frame,
    label,
    matches,
    push_button,
    row,
)
from ..widgets._canvas import ZOOM_STEP, Canvas
from ..widgets._placeholder import Placeholder
from ..worker._jobs import Jobs

TREE, DISTANCES, COMPARE, DIAGNOSTICS, ALIGNMENT, READS, IDENTIFY, GENE_ORDER = range(8)
_TITLES = (
    "Tree",
    "Distances",
    "Compare",
    "Diagnostics",
    "Alignment",
    "Reads",
    "Identify",
    "Gene order",
)
_NAMES_LOOKED_AT = 100


class Results(QWidget):
    def __init__(
        self,
        document: Document,
        analysis: AnalysisActions,
        jobs: Jobs,
        commands: SequenceCommands,
        reads: ReadCommands,
        labels: QAction,
    ) -> None:
        super().__init__()
        self._document, self._analysis = document, analysis
        self._found: list[str] = []
        self.zoom_actions = [
            action(
                self, "Zoom &out", lambda: self._canvas.zoom_by(1 / ZOOM_STEP), "Ctrl+-", "zoom-out"
            ),
            action(self, "Zoom &in", lambda: self._canvas.zoom_by(ZOOM_STEP), "Ctrl++", "zoom-in"),
            action(self, "&Fit to the window", lambda: self._canvas.fit(), "Ctrl+0", "fit"),
        ]
        self.zoom_actions[1].setShortcuts([QKeySequence("Ctrl++"), QKeySequence("Ctrl+=")])
        self.compare_pair = action(
            self, "Com&pare these two", lambda: self.show_tab(COMPARE), "Ctrl+K"
        )
        self.tab_actions = [self._tab_action(tab) for tab in range(len(_TITLES))]
        self.diagnose = action(self, "&Diagnose the data", self.tab_actions[DIAGNOSTICS].trigger)
        self.pair_action = action(self, "Pair and &trim the reads…", reads.ask_to_pair)
        self.identify_action = action(self, "&Identify…", self.tab_actions[IDENTIFY].trigger)
        shared = [
            self.compare_pair,
            commands.rename,
            commands.group,
            commands.exclude,
            commands.copy_names,
        ]
        self.tree = TreePage(document, analysis, shared, self.zoom_actions, labels)
        self.distances = DistancesPage(document, self.zoom_actions)
        self.compare = ComparePage(document, jobs, self.zoom_actions)
        self.diagnostics = DiagnosticsPage(document, jobs)
        self.msa = MsaPage(document, shared, self.zoom_actions)
        self.reads = ReadsPage(document, reads, self.zoom_actions)
        self.identify = IdentifyPage(document, reads, jobs)
        self.orders = OrdersPage(document, analysis, jobs, self.zoom_actions)

        self.tabs = QTabWidget()
        # Where room is short, the titles are cut. Scrolling would hide whole tabs.
        self.tabs.setUsesScrollButtons(False)
        self.tabs.setElideMode(Qt.TextElideMode.ElideRight)
        self._stacks: list[QStackedWidget] = []
        self.placeholders: list[Placeholder] = []
        pages = (
            self.tree, self.distances, self.compare, self.diagnostics, self.msa, self.reads,
            self.identify, self.orders,
        )  # fmt: skip
        for page, title in zip(pages, _TITLES, strict=True):
            build = push_button("Build tree", analysis.build, "primary")
            build.setIcon(icon("build"))
            offer = push_button("Label them by organism, or load a table", labels.trigger, "link")
            self.placeholders.append(Placeholder(build, offer))
            self._stacks.append(QStackedWidget())
            self._stacks[-1].setObjectName("paper")
            self._stacks[-1].addWidget(self.placeholders[-1])
            self._stacks[-1].addWidget(page)
            self.tabs.addTab(self._stacks[-1], title)
        self.search = SearchBox("Find a name")
        self.search.setFixedWidth(160)
        self._hits = label(role="muted")
        self._hits.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.why = push_button("Why are these two close?", self.compare_pair.trigger, "link")
        self.tabs.setCornerWidget(frame(row(self.why, self._hits, self.search, margins=(10, 5))))

        self.warning = ElidedLabel()
        self.warning.setProperty("role", "")
        self._rebuild = push_button("Build again", analysis.build)
        self.banner = frame(row(self.warning, STRETCH, self._rebuild, margins=(14, 5)), "banner")
        self.setLayout(column(self.banner, self.tabs))

        document.replaced.connect(self.search.clear)
        document.replaced.connect(self._show_first_tab)
        for signal in (analysis.first_tree_begun, reads.tree_begun):
            signal.connect(self.tab_actions[TREE].trigger)
        reads.assembled.connect(self.tab_actions[READS].trigger)
        self.reads.identify_requested.connect(self._identify_samples)
        self.distances.show_table.toggled.connect(self._update)
        self.search.textChanged.connect(self._find)
        self.search.returnPressed.connect(self._next_found)
        self.distances.pair_chosen.connect(self._open_pair)
        self.tabs.currentChanged.connect(self._update)
        for signal in (document.changed, document.selection_changed, jobs.changed):
            signal.connect(self._update)
        document.changed.connect(self._find)
        self._update()

    def show_tab(self, tab: int) -> None:
        self.tabs.setCurrentIndex(tab)

    def _show_first_tab(self) -> None:
        project = self._document.project
        tab = IDENTIFY if project.identified else READS if project.samples else TREE
        is_of_orders = project.has_genomes and project.build_settings.settings.is_rearrangement
        self._show_optional_tabs()
        self.show_tab(TREE if project.tree else GENE_ORDER if is_of_orders else tab)

    def _identify_samples(self) -> None:
        self.show_tab(IDENTIFY)
        self.identify.start_with_samples()

    def _tab_action(self, tab: int) -> QAction:
        return action(self, f"&{_TITLES[tab]}", lambda: self.show_tab(tab), f"Ctrl+{tab + 1}")

    @property
    def _canvas(self) -> Canvas:
        if self.tabs.currentIndex() == COMPARE and self.compare.shows_alignment:
            return self.compare.alignment.plot
        if self.tabs.currentIndex() == ALIGNMENT:
            return self.msa.view
        if self.tabs.currentIndex() == READS:
            return self.reads.view
        if self.tabs.currentIndex() == GENE_ORDER:
            return self.orders.view
        if self.compare.dot_plot.hasFocus():
            return self.compare.dot_plot
        return (self.tree.view, self.distances.heat_map, self.compare.ribbons)[
            self.tabs.currentIndex()
        ]

    def _open_pair(self, source: str, target: str) -> None:
        self._document.select([source, target])
        if self.compare_pair.isEnabled():
            self.show_tab(COMPARE)

    def _find(self) -> None:
        project, wanted = self._document.project, self.search.text().strip()
        names = project.tree.node_of if project.tree else project.names
        shown = project.drawn_style.leaves.shown
        self._found = [n for n in names if matches(f"{n}\n{shown(n)}", wanted)] if wanted else []
        self._hits.setText(f"{len(self._found):,} found" if wanted else "")
        self.tree.view.show_found(self._found)
        self.msa.view.show_found(self._found)

    def _next_found(self) -> None:
        if self._found:
            chosen = self._document.selection[:1]
            place = self._found.index(chosen[0]) + 1 if chosen and chosen[0] in self._found else 0
            name = self._found[place % len(self._found)]
            self._document.select([name])
            self._hits.setText(f"{place % len(self._found) + 1:,} of {len(self._found):,}")
            self.tree.view.zoom_to(name)

    def _update(self) -> None:
        project, selection = self._document.project, self._document.selection
        is_pair = len(selection) == 2 and all(map(project.by_name.get, selection))
        self.compare_pair.setEnabled(is_pair)
        self.why.setVisible(is_pair and self.tabs.currentIndex() != COMPARE)
        outdated = "" if self._analysis.is_busy else project.outdated
        self.warning.setText(outdated)
        self.banner.setVisible(bool(outdated))
        self._rebuild.setVisible(project.can_build)
        is_table = self.tabs.currentIndex() == DISTANCES and self.distances.show_table.isChecked()
        for zoom in self.zoom_actions:
            zoom.setEnabled(
                not is_table and self.tabs.currentIndex() not in (DIAGNOSTICS, IDENTIFY)
            )
        self._show_optional_tabs()
        contents = (
            project.tree, project.result, project.records, project.records, project.refined,
            project.samples, project.records or project.identified, project.records,
        )  # fmt: skip
        for tab, content in enumerate(contents):
            self._stacks[tab].setCurrentIndex(int(bool(content)))
            if not content:
                self.placeholders[tab].show_message(*self._instead_of(tab))

    def _show_optional_tabs(self) -> None:
        """Diagnostics is there while it is looked at, and Alignment once there is one. That also
        stays while it is being made again, so that the user is not sent to another tab.
        Reads, Identify and Gene order come with samples, hits and genomes."""
        project, current = self._document.project, self.tabs.currentIndex()
        is_asked = project.tree is not None and project.build_settings.refining.refine
        is_coming = current == ALIGNMENT and is_asked
        is_there = project.refined is not None or is_coming
        self.tab_actions[ALIGNMENT].setEnabled(is_there)
        self.diagnose.setEnabled(bool(project.records))
        for command in (self.tab_actions[READS], self.pair_action):
            command.setEnabled(bool(project.samples))
        self.identify_action.setEnabled(bool(project.records))
        self.tab_actions[GENE_ORDER].setEnabled(project.has_genomes)
        visible = {
            DIAGNOSTICS: current == DIAGNOSTICS,
            ALIGNMENT: is_there,
            READS: bool(project.samples),
            GENE_ORDER: project.has_genomes,
            IDENTIFY: bool(project.samples or project.identified) or current == IDENTIFY,
        }
        if not visible.get(current, True):
            self.tabs.setCurrentIndex(TREE)
        # The current one first, or Qt would leave it for the next that is shown.
        for tab, is_visible in sorted(visible.items(), key=lambda own: own[0] != current):
            if self.tabs.isTabVisible(tab) != is_visible:
                self.tabs.setTabVisible(tab, is_visible)

    def _instead_of(self, tab: int) -> tuple[str, str, bool]:
        project = self._document.project
        if tab == ALIGNMENT:
            title = "Refining the tree…" if self._analysis.is_busy else "There is no alignment"
            return title, "The alignment comes with the refined tree.", False
        if tab >= COMPARE or not (project.records or project.result):
            return (
                "This needs the sequences",
                "Drop their file on the window, or paste them.",
                False,
            )
        if self._analysis.is_busy:
            return "Building the tree…", "You can already look at pairs under Compare.", False
        if not project.can_build:
            return (
                "A tree needs at least two sequences",
                "Tick more, or drop another file here.",
                False,
            )
        if not project.records:
            return "The distances are ready", "Build a tree from them.", True
        if project.build_settings.settings.is_rearrangement:
            return f"{count(len(project.included), 'gene order')} are ready", "", True
        ready = f"{count(len(project.included), 'sequence')} are ready"
        if raw_reads(project.included[:_NAMES_LOOKED_AT]):
            remedy = "For a sound tree, open them again and have them trimmed and merged."
            return ready, f"Some are single Sanger reads. {remedy}", True
        if project.has_proteins:
            return ready, "There is no need to align them first.", True
        return ready, "There is no need to align them, or to put them on one strand.", True
