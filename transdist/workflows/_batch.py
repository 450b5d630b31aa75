"""One tree for each of many files. A file that fails does not stop the rest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from .._core.errors import describe
from .._core.files import Content, check_outputs, make_folder, write_files
from .._core.paths import source_name
from ..io._sources import file_stem
from ..io._tables import protect_cells, table_row
from ..io.matrices._writing import matrix_texts
from ..io.sequences._reading import Reading, read_files
from ..io.trees._newick import newick_text
from ..sequences._names import distinct
from ..trees._rooting import Rooting
from ._run import Run
from ._settings import Resampling
from ._tree import infer_tree


@dataclass
class Outcome:
    source: str
    tree_file: Path
    leaves: int = 0
    notices: list[str] = field(default_factory=list)
    error: Exception | None = None


class Batch:
    """Creating a batch checks all of its outputs, before any work starts."""

    def __init__(self, files: Sequence[Path], folder: Path, with_matrices: bool) -> None:
        self.summary_file = folder / "summary.tsv"
        self._files = files
        # Case is ignored because some file systems ignore it.
        stems = [file_stem(path) for path in files]
        self._stems = distinct(stems, key=str.casefold)
        self._folder = folder
        self._with_matrices = with_matrices
        make_folder(folder)
        outputs = [path for stem in self._stems for path in self._outputs(stem)]
        check_outputs([*outputs, self.summary_file], files)

    def outcomes(
        self, run: Run, rooting: Rooting, resampling: Resampling, reading: Reading
    ) -> Iterator[Outcome]:
        """Analyse the files in turn. Notices go into the outcomes, not to `run.notify`."""
        for path, stem in zip(self._files, self._stems, strict=True):
            outputs = self._outputs(stem)
            outcome = Outcome(source_name(path), outputs[0])
            noting = replace(run, notify=outcome.notices.append)
            try:
                outcome.leaves = _analyse(path, outputs, noting, rooting, resampling, reading)
            except Exception as error:  # even a fault of ours must not cost the other files
                outcome.error = error
            yield outcome

    def write_summary(self, outcomes: Sequence[Outcome]) -> None:
        """Files without an outcome, as after Ctrl-C, are listed as not run."""
        rows = [["input", "status", "sequences", "tree", "message"]]
        for outcome in outcomes:
            if outcome.error:
                result = ["failed", "", "", describe(outcome.error)]
            else:
                tree_name = source_name(Path(outcome.tree_file.name))
                result = ["ok", str(outcome.leaves), tree_name, " ".join(outcome.notices)]
            rows.append([outcome.source, *result])
        rows += [
            [source_name(path), "not run", "", "", ""] for path in self._files[len(outcomes) :]
        ]
        lines = [table_row(protect_cells(row, notify=lambda _: None), "\t") for row in rows]
        write_files({self.summary_file: lines})

    def _outputs(self, stem: str) -> list[Path]:
        suffixes = [".nwk", ".matrix.tsv"] if self._with_matrices else [".nwk"]
        return [self._folder / (stem + suffix) for suffix in suffixes]


def _analyse(
    path: Path,
    outputs: list[Path],
    run: Run,
    rooting: Rooting,
    resampling: Resampling,
    reading: Reading,
) -> int:
    result = infer_tree(run, read_files([path], reading, run.notify), rooting, resampling)
    files: dict[Path, Content] = {outputs[0]: [newick_text(result.tree)]}
    for file in outputs[1:]:
        files[file] = matrix_texts(result.distances, file, "tsv", run.notify)[file]
    write_files(files)
    return len(result.distances.names)
