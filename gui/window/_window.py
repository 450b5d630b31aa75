"""The main window: where the parts go, the menus, dropping and closing."""

import sys
from collections.abc import Callable
from functools import partial
from types import TracebackType

from PySide6.QtCore import QByteArray, QMargins, QSettings, QSize, Qt, QTimer
from PySide6.QtGui import (
    QAction,
    QActionGroup,
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QGuiApplication,
    QKeySequence,
)
from PySide6.QtWidgets import QMainWindow, QMenu, QMessageBox, QSplitter, QStackedWidget

from .._document import Document
from .._keys import quit_text
from .._theme import THEMES, apply_theme, choose_theme, chosen_theme, icon
from ..actions._analysis import AnalysisActions
from ..actions._files import Files, recent_files
from ..actions._reads import ReadCommands
from ..actions._sequences import SequenceCommands
from ..dialogs._help import show_about, show_guide
from ..figure._labels import LabelsDialog
from ..msa._page import MsaPage
from ..page._exporter import Exporter
from ..sequences._panel import SequencePanel
from ..tree._page import TreePage
from ..widgets._basic import (
    STRETCH,
    action,
    frame,
    menu,
    menu_button,
    message_box,
    plain_item,
    row,
    sentence,
)
from ..worker._jobs import Jobs
from ..worker._process import failure_of
from ._exporting import Exporting
from ._results import Results
from ._run_controls import RunControls
from ._search import FAMILY, MOTIFS, PRIMER, STRETCHES, SearchDialog
from ._status import Status
from ._welcome import Welcome

_Key = QKeySequence.StandardKey
# Room for the system's frame and title bar. Without it, Cancel lies below a small laptop's screen.
_FRAME = QMargins(8, 40, 8, 8)


class Window(QMainWindow):
    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        apply_theme()
        self.jobs = jobs
        self.document = document = Document(self)
        self.analysis = analysis = AnalysisActions(document, jobs)
        self.reads = ReadCommands(self, document, analysis, jobs)
        self.files = Files(self, document, analysis, jobs, self.reads)
        self.commands = SequenceCommands(self, document, analysis)
        self.controls = RunControls(document, analysis, jobs)
        self.labelling = LabelsDialog(self, document, self.files.ask_for_table)
        tip = "Label by organism, set your isolates in bold, and add strips from a table"
        self.labels = action(
            self, "La&bels and metadata…", self.labelling.show, "Ctrl+M", "labels", tip
        )
        exporter = Exporter(self, document, jobs, self.files, self.reads)
        self.results = Results(
            self,
            document=document,
            jobs=jobs,
            analysis=analysis,
            commands=self.commands,
            reads=self.reads,
            exporter=exporter,
            labels=self.labels,
        )
        self.exporting = Exporting(self, document, exporter, self.results.tabs)
        self.searching = SearchDialog(self, document, jobs, exporter, self.results.identify_action)
        self.files.show_matrices = partial(self.searching.open_at, MOTIFS)
        self.searching.dropped.connect(self.files.take)
        self.results.tabs.page(MsaPage).matrix_made.connect(self.files.show_matrices)
        self.status = Status(document, jobs)
        self.welcome = Welcome(self.files)
        self._may_close = False
        self._make_actions()
        self._make_menus()
        self._make_toolbar()
        self.sequences = SequencePanel(
            document, analysis, self.commands, self.add, self._sequence_menu
        )
        self._arrange()

        self.setAcceptDrops(True)
        self.setWindowIcon(icon("transdist"))
        document.changed.connect(self._update)
        document.replaced.connect(lambda: QTimer.singleShot(0, self, self._widen_sequences))
        document.refused.connect(self.report)
        jobs.failed.connect(self.report)
        jobs.refused.connect(self._offer_to_run_anyway)
        jobs.changed.connect(self._close_if_waiting)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system_theme)
        self._update()
        self.welcome.example.setFocus()

    def report(self, headline: str, cause: str) -> None:
        self._may_close = False
        message_box(self, QMessageBox.Icon.Warning, headline, sentence(cause)).open()

    def report_fault(
        self, _: type[BaseException], error: BaseException, __: TracebackType | None
    ) -> None:
        """A fault of ours must not end the program while work is unsaved."""
        if not isinstance(error, Exception):
            return
        failure = failure_of(error)
        if self.jobs.debug:
            print(failure.trace, file=sys.stderr)
        if not self.findChild(QMessageBox):
            self.report("Something went wrong, but your work is still open.", failure.cause)

    def _offer_to_run_anyway(self, cause: str, run: Callable[[], None]) -> None:
        risk = "If you run it anyway, it may be very slow or fail. Your work stays open."
        headline = "This may not fit in memory."
        box = message_box(self, QMessageBox.Icon.Warning, headline, sentence(cause), risk)
        box.setStandardButtons(
            QMessageBox.StandardButton.Ignore | QMessageBox.StandardButton.Cancel
        )
        box.setDefaultButton(QMessageBox.StandardButton.Cancel)
        anyway = box.button(QMessageBox.StandardButton.Ignore)
        anyway.setText("Run anyway")
        anyway.clicked.connect(lambda: run())
        box.open()

    def _make_actions(self) -> None:
        files, history = self.files, self.document.history
        self.open = action(
            self, "&Open…", files.ask_to_open, _Key.Open, "open", "Open sequences or a project"
        )
        self.open_folder = action(self, "Open a &folder…", files.ask_to_open_folder)
        self.add = action(self, "&Add sequences…", files.ask_to_add, "Ctrl+Shift+O", "add")
        self.example = action(
            self,
            "Try the e&xample",
            files.open_example,
            "",
            "example",
            "The 16S genes of 50 bacteria",
        )
        self.paste = action(
            self,
            "&Paste sequences",
            files.paste,
            _Key.Paste,
            "paste",
            "Add sequences from the clipboard",
        )
        self.save = action(self, "&Save project", files.save, _Key.Save)
        self.save_as = action(self, "Save project as…", files.save_as, "Ctrl+Shift+S")
        self.load_groups = action(self, "&Load a table of metadata…", files.ask_for_table)
        self.rebuild = action(self, "Rebuild a &compressed sequence…", files.ask_for_stream)
        self.load_factors = action(self, "&Load supplied factors…", files.ask_for_factors)
        self.remove_factors = action(
            self, "Re&move the supplied factors", lambda: files.use_factors(None)
        )
        self.copy = action(self, "&Copy", self._copy, _Key.Copy)
        search = self.searching.open_at
        self.searches = [
            action(self, "Find a p&rimer…", partial(search, PRIMER), "Ctrl+Shift+F", "find"),
            action(self, "Search for s&hared stretches…", partial(search, STRETCHES)),
            action(self, "&Z-score against a family…", partial(search, FAMILY)),
            action(self, "Scan with &weight matrices…", partial(search, MOTIFS)),
        ]
        tip = "For a primer, shared stretches, a family or the sites of weight matrices"
        self.search = action(self, "Search", self.searching.open_again, "", "find", tip)
        self.undo, self.redo = history.createUndoAction(self), history.createRedoAction(self)
        self.undo.setShortcuts(_Key.Undo)
        self.redo.setShortcuts(_Key.Redo)
        for short, command in (
            ("Labels", self.labels),
            ("Open", self.open),
            ("Paste", self.paste),
            ("Example", self.example),
        ):
            command.setIconText(short)

    def _make_menus(self) -> None:
        commands, results = self.commands, self.results
        recent = menu(self, "Open &recent")
        recent.aboutToShow.connect(lambda: self._list_recent(recent))
        of_sequences = (
            commands.include, commands.exclude, None, commands.rename, commands.group,
            commands.reverse_complement, commands.remove, None, commands.organisms,
            commands.full_headers, self.load_groups, self.labels,
        )  # fmt: skip
        self._sequence_menu = menu(self, "", results.compare_pair, None, *of_sequences)
        new = action(self, "&New", self.files.new, _Key.New)
        leave = action(self, quit_text(), self.close, "Ctrl+Q")
        find = action(self, "&Find", self._find, _Key.Find)
        select_all = action(
            self,
            "Select &all",
            self._select_all,
            _Key.SelectAll,
        )
        guide = action(self, "&Quick guide", lambda: show_guide(self), _Key.HelpContents)
        about = action(self, "&About transdist", lambda: show_about(self))
        # On a Mac, these three move to the application's own menu.
        leave.setMenuRole(QAction.MenuRole.QuitRole)
        about.setMenuRole(QAction.MenuRole.AboutRole)
        self.controls.settings.setMenuRole(QAction.MenuRole.PreferencesRole)
        opening = new, self.open, self.open_folder, recent, self.add, self.rebuild, self.example
        views = *results.tabs.open_actions, self.status.show_notices, None, *results.zoom_actions
        tree_page = results.tabs.page(TreePage)
        refining = tree_page.refine_bar
        running = self.controls.build, refining.refine, self.status.cancel
        of_reads = results.pair_action, results.identify_action
        of_data = *of_reads, None, results.compare_pair, results.diagnose, None, *self.searches
        settings = self.load_factors, self.remove_factors, self.controls.settings
        for each in (
            menu(
                self,
                "&File",
                *opening,
                None,
                self.save,
                self.save_as,
                self.exporting.menu,
                None,
                leave,
            ),
            menu(
                self,
                "&Edit",
                self.undo,
                self.redo,
                None,
                self.copy,
                self.paste,
                select_all,
                find,
                None,
                *of_sequences,
            ),
            menu(self, "&Analysis", *running, None, *of_data, None, *settings),
            menu(self, "&Tree", *refining.menu_items, None, *tree_page.menu_items),
            menu(self, "&View", *views, None, menu(self, "T&heme", *self._theme_actions())),
            menu(self, "&Help", guide, about),
        ):
            self.menuBar().addMenu(each)

    def _theme_actions(self) -> list[QAction]:
        exclusive = QActionGroup(self)
        for name, title in THEMES.items():
            choice = exclusive.addAction(action(self, title, partial(self.use_theme, name)))
            choice.setCheckable(True)
            choice.setChecked(name == chosen_theme())
        return exclusive.actions()

    def use_theme(self, name: str) -> None:
        choose_theme(name)
        self.document.changed.emit()

    def _follow_system_theme(self) -> None:
        self.use_theme(chosen_theme())

    def _make_toolbar(self) -> None:
        bar = self.addToolBar("Main")
        bar.setMovable(False)
        bar.toggleViewAction().setVisible(False)
        bar.setIconSize(QSize(18, 18))
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        bar.addActions([self.open, self.paste, self.example])
        bar.addSeparator()
        self._export = menu_button(
            "Export", "export", "Trees, pictures and tables", self.exporting.menu
        )
        middle = frame(row(self.controls, STRETCH, self._export))
        middle.setSizePolicy(
            middle.sizePolicy().Policy.Expanding, middle.sizePolicy().verticalPolicy()
        )
        bar.addWidget(middle)
        bar.addActions([self.search, self.controls.settings])

    def _arrange(self) -> None:
        self._sides = QSplitter(childrenCollapsible=False, handleWidth=1)
        self._sides.addWidget(self.sequences)
        self._sides.addWidget(self.results)
        self._sides.setStretchFactor(1, 1)
        self._sides.setSizes([370, 910])
        self._work = work = QSplitter(
            Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1
        )
        work.addWidget(self._sides)
        work.addWidget(self.status.notice_list)
        self.status.notice_list.setMinimumHeight(26)
        work.setStretchFactor(0, 1)
        self.status.notices_changed.connect(self._fit_notices)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(work)
        self.setCentralWidget(self._pages)
        self.setStatusBar(self.status)
        self.resize(QSize(1320, 860).boundedTo(self.screen().availableSize().shrunkBy(_FRAME)))
        for key, restore in (
            ("geometry", self.restoreGeometry),
            ("sides", self._sides.restoreState),
        ):
            if isinstance(stored := QSettings().value(key), QByteArray):
                restore(stored)

    def _list_recent(self, recent: QMenu) -> None:
        recent.clear()
        for path in recent_files():
            recent.addAction(
                action(recent, plain_item(str(path)), partial(self.files.open, [path]))
            )
        if recent.isEmpty():
            recent.addAction("No files yet").setEnabled(False)

    def _select_all(self) -> None:
        """All that the filter lets through."""
        is_filtered = bool(self.sequences.filter.text())
        self.document.select(
            self.sequences.model.items if is_filtered else self.document.project.names
        )

    def _widen_sequences(self) -> None:
        """So that no name is cut short, as far as the results can spare the room."""
        left, right = self._sides.sizes()
        spare = min(0.36 * (left + right), left + right - self.results.minimumSizeHint().width())
        if (wanted := int(min(self.sequences.wanted_width(), spare))) > left:
            self._sides.setSizes([wanted, left + right - wanted])

    def _fit_notices(self) -> None:
        notices, whole = self.status.notice_list, self._pages.height()
        metrics, room = notices.fontMetrics(), self.width() - 70
        texts = (notices.item(row).text() for row in range(notices.count()))
        wanted = sum(
            metrics.height() * (1 + metrics.horizontalAdvance(text) // room) + 11 for text in texts
        )
        height = min(wanted + 2, whole // 4)
        self._work.setSizes([whole - height, height])

    def _find(self) -> None:
        self.results.search.setFocus()
        self.results.search.selectAll()

    def _copy(self) -> None:
        if self.status.notice_list.hasFocus() and (item := self.status.notice_list.currentItem()):
            QGuiApplication.clipboard().setText(item.data(Qt.ItemDataRole.UserRole))
        elif self.sequences.table.hasFocus() and self.document.selection:
            self.exporting.copy_sequences()
        else:
            self.exporting.copy()

    def _update(self) -> None:
        project = self.document.project
        self._pages.setCurrentIndex(int(not project.is_empty))
        self.sequences.setVisible(bool(project.records))
        for command in (
            self.save,
            self.save_as,
            self.load_groups,
            self.labels,
            self.copy,
            self._export,
        ):
            command.setEnabled(not project.is_empty)
        for command in (*self.searches, self.rebuild, self.load_factors):
            command.setEnabled(bool(project.records))
        for command in (self.search, self.searches[MOTIFS]):
            command.setEnabled(bool(project.records or project.motifs.matrices))
        self.remove_factors.setEnabled(project.build_settings.settings.factors is not None)
        title = self.document.title.replace("[*]", "[*][*]")
        self.setWindowTitle(
            "transdist[*]" if project.is_empty else f"{title}[*] \N{EN DASH} transdist"
        )
        self.setWindowModified(self.document.is_modified)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        data = event.mimeData()
        if any(url.isLocalFile() for url in data.urls()) or (data.hasText() and not data.hasUrls()):
            event.setDropAction(Qt.DropAction.CopyAction)  # a move would let the source delete it
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        self.files.take(event.mimeData())
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.document.is_modified and not self._may_close:
            event.ignore()
            self.files.when_safe(self._close_without_asking)
        elif any(job.writes for job in self.jobs.active.values()):
            event.ignore()
            self._may_close = True
        else:
            self._may_close = False
            self.analysis.cancel()
            QSettings().setValue("geometry", self.saveGeometry())
            QSettings().setValue("sides", self._sides.saveState())

    def _close_without_asking(self) -> None:
        self._may_close = True
        self.close()

    def _close_if_waiting(self) -> None:
        if self._may_close:
            self.close()
