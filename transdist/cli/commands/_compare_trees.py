"""`transdist-cli compare-trees`"""

from pathlib import Path
from typing import Any

import click

from ..._core.files import check_outputs
from ..._core.paths import source_name
from ...io.trees._files import read_tree_file
from ...trees._compare import compare
from ...workflows._reports import comparison_json, comparison_text
from ..options import _shared as _options
from ..options._paths import PATH


@click.command("compare-trees", short_help="Show how two trees differ.")
@click.argument("first", type=PATH)
@click.argument("second", type=PATH)
@click.option("--json", "as_json", is_flag=True, help="Write JSON, with every name.")
@_options.output_option
@_options.quiet_options
def compare_trees_command(
    first: Path, second: Path, as_json: bool, output: Path | None, **options: Any
) -> None:
    """Give the Robinson-Foulds distance of two trees, and the branches that only one has.

    FIRST and SECOND are Newick, NEXUS or PhyloXML. Their roots are ignored.
    """
    console = _options.open_console(options)
    check_outputs([output], [first, second])
    trees = [read_tree_file(path, console.notice) for path in (first, second)]
    comparison = compare(trees[0], trees[1], console.notice)
    if as_json:
        console.deliver({output: [comparison_json(comparison)]})
    else:
        sources = source_name(first), source_name(second)
        console.deliver({output: [comparison_text(comparison, *sources)]})
