"""One tree for each of many files. A file that fails does not stop the rest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from ..._core.errors import Notify, describe, ignore, without_repeats
from ..._core.files import Content, check_outputs, make_folder, write_files
from ..._core.paths import source_name
from ...io._multiple_alignments import msa_pieces, name_rules_of
from ...io._sources import file_stem
from ...io._tables import protect_cells, table_row
from ...io.matrices._writing import matrix_texts
from ...io.sequences._reading import Reading, read_files
from ...io.trees._files import tree_pieces
from ...sequences._names import distinct
from ...trees._rooting import Rooting
from .._run import Run
from .._settings import Refining, Resampling
from ._tree import TreeAnalysis, infer_tree

# The suffixes of the files that are written for each input.
_TREE = ".nwk"
_MATRIX = ".matrix.tsv"
_ALIGNMENT = ".msa.fasta"


@dataclass
class Outcome:
    """What became of one file of a batch. `likelihood` is the summary of a refined tree."""

    source: str
    tree_file: Path
    leaves: int = 0
    notices: list[str] = field(default_factory=list)
    error: Exception | None = None
    likelihood: str = ""


class Batch:
    """Files of sequences whose trees go into one folder.

    Creating a batch checks all of its outputs, before any work starts.
    """

    def __init__(
        self, files: Sequence[Path], folder: Path, with_matrices: bool, with_alignments: bool
    ) -> None:
        self.summary_file = folder / "summary.tsv"
        self._files = files
        # Case is ignored because some file systems ignore it.
        stems = [file_stem(path) for path in files]
        self._stems = distinct(stems, key=str.casefold)
        self._folder = folder
        self._suffixes = [_TREE]
        if with_matrices:
            self._suffixes.append(_MATRIX)
        if with_alignments:
            self._suffixes.append(_ALIGNMENT)
        make_folder(folder)
        outputs = [path for stem in self._stems for path in self._outputs(stem).values()]
        check_outputs([*outputs, self.summary_file], files)

    def outcomes(
        self,
        run: Run,
        rooting: Rooting,
        resampling: Resampling,
        refining: Refining,
        reading: Reading,
    ) -> Iterator[Outcome]:
        """Analyse the files in turn. Notices go into the outcomes, not to `run.notify`."""
        for path, stem in zip(self._files, self._stems, strict=True):
            outputs = self._outputs(stem)
            outcome = Outcome(source_name(path), outputs[_TREE])
            file_run = run.with_notify(outcome.notices.append)
            needs_matrix = _MATRIX in outputs
            try:
                records = read_files([path], reading, file_run.notify)
                analysis = infer_tree(
                    file_run, records, rooting, resampling, refining, needs_matrix=needs_matrix
                )
                _write_results(analysis, outputs, file_run.notify)
                outcome.leaves = len(analysis.final.tree.leaves)
                if analysis.likelihood_tree:
                    outcome.likelihood = analysis.likelihood_tree.summary
            except Exception as error:  # even a bug must not cost the other files
                outcome.error = error
            yield outcome

    def write_summary(self, outcomes: Sequence[Outcome]) -> None:
        """Write a table of all files. Those without an outcome, as after Ctrl-C, are "not run"."""
        rows = [["input", "status", "sequences", "tree", "message"]]
        rows += map(_summary_row, outcomes)
        for path in self._files[len(outcomes) :]:
            rows.append([source_name(path), "not run", "", "", ""])
        lines = [table_row(protect_cells(row, notify=ignore), "\t") for row in rows]
        write_files({self.summary_file: lines})

    def _outputs(self, stem: str) -> dict[str, Path]:
        """Return the paths that are written for one input, by their suffixes."""
        return {suffix: self._folder / (stem + suffix) for suffix in self._suffixes}


def _summary_row(outcome: Outcome) -> list[str]:
    if outcome.error:
        return [outcome.source, "failed", "", "", describe(outcome.error)]
    tree_name = source_name(Path(outcome.tree_file.name))
    message = " ".join([outcome.likelihood, *outcome.notices]).strip()
    return [outcome.source, "ok", str(outcome.leaves), tree_name, message]


def _write_results(analysis: TreeAnalysis, outputs: dict[str, Path], notify: Notify) -> None:
    notify = without_repeats(notify)  # the tree and the alignment tell of the same names
    # Beside an alignment, the tree names its leaves as the alignment can name its rows.
    rules = name_rules_of("fasta") if _ALIGNMENT in outputs else None
    files: dict[Path, Content] = {
        outputs[_TREE]: tree_pieces([analysis.final.tree], None, "newick", notify, rules)
    }
    if analysis.distances and (path := outputs.get(_MATRIX)):
        matrix = analysis.distances.without_spare_rows()
        files[path] = matrix_texts(matrix, path, "tsv", notify)[path]
    if analysis.alignment and (path := outputs.get(_ALIGNMENT)):
        files[path] = partial(msa_pieces, analysis.alignment.rows, "fasta", notify, has_tree=True)
    write_files(files)
