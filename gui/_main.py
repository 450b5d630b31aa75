"""The entry point. Qt is imported late, so that its absence can be explained."""

import os
import signal
import sys
from pathlib import Path
from typing import NoReturn

import click

from transdist import __version__

from ._system import explain_failure, has_no_display
from ._worker import start_worker


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("files", nargs=-1, type=click.Path(path_type=Path, readable=False))
@click.option("--example", is_flag=True, help="Start with the bundled 16S genes of 50 bacteria.")
@click.option("--debug", is_flag=True, help="Print a traceback with an error.")
@click.version_option(__version__, message="transdist %(version)s")
def main(files: tuple[Path, ...], example: bool, debug: bool) -> None:
    """Open the transdist window, with any sequences, tree, matrix or project in FILES.

    To work without a window, use transdist-cli.
    """
    if has_no_display():
        _give_up("there is no display")
    worker = start_worker()  # it loads scikit-bio and the kernels while Qt starts
    try:
        from PySide6.QtCore import QtMsgType, qInstallMessageHandler
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        _give_up(f"Qt could not be loaded ({error})")

    def on_message(kind: QtMsgType, _: object, message: str) -> None:
        if debug:
            print(message, file=sys.stderr)
        if kind == QtMsgType.QtFatalMsg:  # Qt would abort as soon as this returns
            _give_up("Qt could not reach the display")

    qInstallMessageHandler(on_message)
    application = QApplication(["transdist"])
    qInstallMessageHandler(None)
    application.setOrganizationName("transdist")
    application.setApplicationName("transdist")

    from ._jobs import Jobs
    from ._window import Window

    jobs = Jobs(worker, debug)
    window = Window(jobs)
    sys.excepthook = window.report_fault
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # the worker ends when its pipe closes
    window.show()
    if files:
        window.files.open(list(files))
    elif example:
        window.files.open_example()
    code = application.exec()
    jobs.close()
    sys.exit(code)


def _give_up(cause: str) -> NoReturn:
    print(explain_failure(cause), file=sys.stderr, flush=True)
    os._exit(1)
