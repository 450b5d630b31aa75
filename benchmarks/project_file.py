"""Saving and opening a large project, beside plain writing and reading of the file's bytes."""

import argparse
import tempfile
import tracemalloc
from pathlib import Path

from common import GOLD, describe_machine, print_header, print_row
from timing import CLI, command_timer, interleaved_medians, seconds

from transdist._core.context import RunContext
from transdist._core.files import write_files
from transdist.projects.storage._file import read_project
from transdist.projects.tasks._saving import ProjectSaver

ROUNDS = 5


def print_comparison(job: str, our_seconds: float, baseline: str, baseline_seconds: float) -> None:
    ratio = our_seconds / baseline_seconds
    print_row(
        [job, f"{our_seconds:.2f} s", f"{baseline}: {baseline_seconds:.2f} s", f"{ratio:.1f}"]
    )


def time_project(path: Path) -> None:
    project = read_project(path)
    content = path.read_bytes()
    copy = path.with_name("copy.transdist")
    # A saver remembers what it has packed, and packs only the changes at its next save.
    saver = ProjectSaver()

    def save_first() -> None:
        ProjectSaver().save(RunContext(), project, copy, inputs=[])

    def save_restyled() -> None:
        saver.save(RunContext(), project.styled(layout="circular"), copy, inputs=[])

    save_restyled()  # its first save, which is not timed
    first_save, later_save, writing, opening, reading = interleaved_medians(
        lambda: seconds(save_first),
        lambda: seconds(save_restyled),
        lambda: seconds(lambda: write_files({copy: content})),
        lambda: seconds(lambda: read_project(path)),
        lambda: seconds(path.read_bytes),
        rounds=ROUNDS,
    )
    print_header("job", "transdist", "beside", "ratio")
    print_comparison("the first save", first_save, "writing those bytes", writing)
    print_comparison("saving after a change of style", later_save, "writing those bytes", writing)
    print_comparison("opening", opening, "reading those bytes", reading)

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
    print(describe_machine() + "\n")
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "gold.transdist")
        command_timer(CLI, "tree", str(options.gold), "--refine", "--project", str(path))()
        time_project(path)


if __name__ == "__main__":
    main()
