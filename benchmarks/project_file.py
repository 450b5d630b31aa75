"""Saving and opening a large project, beside plain writing and reading of the file's bytes."""

import argparse
import tempfile
import tracemalloc
from pathlib import Path

from common import GOLD, machine, print_header, print_row
from timing import CLI, command, in_turns, seconds

from transdist._core.context import RunContext
from transdist._core.files import write_files
from transdist.projects.storage._file import read_project
from transdist.projects.tasks._saving import ProjectSaver

ROUNDS = 5


def report(job: str, ours: float, peer: str, peer_seconds: float) -> None:
    print_row([job, f"{ours:.2f} s", f"{peer}: {peer_seconds:.2f} s", f"{ours / peer_seconds:.1f}"])


def time_project(path: Path) -> None:
    project = read_project(path)
    content = path.read_bytes()
    copy = path.with_name("copy.transdist")
    saver = ProjectSaver()

    def save_first() -> None:
        ProjectSaver().save(RunContext(), project, copy, inputs=[])

    def save_restyled() -> None:
        saver.save(RunContext(), project.styled(layout="circular"), copy, inputs=[])

    save_restyled()
    first, again, writing, opening, reading = in_turns(
        lambda: seconds(save_first),
        lambda: seconds(save_restyled),
        lambda: seconds(lambda: write_files({copy: content})),
        lambda: seconds(lambda: read_project(path)),
        lambda: seconds(path.read_bytes),
        rounds=ROUNDS,
    )
    print_header("job", "transdist", "beside", "ratio")
    report("the first save", first, "writing those bytes", writing)
    report("saving after a change of style", again, "writing those bytes", writing)
    report("opening", opening, "reading those bytes", reading)

    tracemalloc.start()
    save_first()
    _, peak = tracemalloc.get_traced_memory()
    print(
        f"\nThe file has {len(content) / 1e6:.0f} MB, and a first save takes {peak / 1e6:.0f} MB."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gold", type=Path, default=GOLD, help="rRNA16S.gold.fasta")
    options = parser.parse_args()
    print(machine() + "\n")
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "gold.transdist")
        command(CLI, "tree", str(options.gold), "--refine", "--project", str(path))()
        time_project(path)


if __name__ == "__main__":
    main()
