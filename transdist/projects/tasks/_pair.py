"""Why two of a project's sequences are close."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ..._core.context import RunContext
from ..._core.errors import TransdistError
from ..._core.stages import Stage
from ...factors._rules import FactorRules
from ...figures.plots._copies import colours_of, copies_of
from ...scripts._choices import GRAPHS, Graph
from ...scripts._script import Copy, Script
from ...sequences._alphabets import as_dna, on_other_strand
from ...sequences._record import Record
from ...workflows._run import Run
from ...workflows._settings import Settings
from ...workflows.figures._files import factors_of
from ...workflows.scripts._pair import PairRun, lightest_script
from .._project import Project

if TYPE_CHECKING:
    from ..._core.arrays import Int64s


@dataclass(frozen=True)
class ScriptRequest:
    source: Record
    target: Record
    settings: Settings
    min_length: int
    reverse_complemented: frozenset[str] = frozenset()  # those that are not on the strand given

    @property
    def rules(self) -> FactorRules:
        return self.settings.factor_rules(self.min_length)


@dataclass(frozen=True, eq=False)
class Explanation:
    """`request` holds the sequences as compared. `colours` has an entry for each operation."""

    request: ScriptRequest
    script: Script
    colours: tuple[str | None, ...]
    factors: "Int64s"


def script_request(project: Project, source: str, target: str) -> ScriptRequest:
    """The whole set decides the minimum length and the strands, as it does for the tree."""
    settings = project.build_settings.settings
    min_length = settings.min_length_for([len(record) for record in project.included])
    pair = [project.by_name[source], project.by_name[target]]
    reverse_complemented = frozenset[str]()
    if distances := project.if_current(project.distances):
        reverse_complemented = distances.reverse_complemented & {source, target}
    pair = [
        on_other_strand(record) if record.name in reverse_complemented else record
        for record in pair
    ]
    return ScriptRequest(pair[0], pair[1], settings, min_length, reverse_complemented)


def explain(context: RunContext, request: ScriptRequest) -> Explanation:
    from ...sequences._strands import find_reverse_complemented

    residues = [as_dna(request.source.sequence), as_dna(request.target.sequence)]
    if request.settings.strands == "majority" and find_reverse_complemented(residues):
        reverse_complemented = request.reverse_complemented ^ {request.target.name}
        request = replace(
            request,
            target=on_other_strand(request.target),
            reverse_complemented=reverse_complemented,
        )
    script = _script(context, request, request.settings.graph)
    of_copies = iter(colours_of(copies_of(script)))
    colours = tuple(next(of_copies) if isinstance(s, Copy) else None for s in script.operations)
    factors = factors_of([request.source, request.target], request.rules)
    return Explanation(request, script, colours, factors)


def compare_graphs(
    context: RunContext, request: ScriptRequest
) -> dict[str, tuple[int, int, int] | str]:
    """Bits, nodes and arcs under each graph, or the reason why that graph refuses the pair."""
    sizes: dict[str, tuple[int, int, int] | str] = {}
    for done, graph in enumerate(GRAPHS):
        context.progress(Stage.SOLVING_GRAPHS, done, len(GRAPHS))
        try:
            script = _script(context, request, graph)
            sizes[graph] = script.bits, script.nodes, script.arcs
        except TransdistError as error:
            sizes[graph] = str(error)
    return sizes


def _script(context: RunContext, request: ScriptRequest, graph: Graph) -> Script:
    run = Run(replace(request.settings, graph=graph), context=context)
    return lightest_script(PairRun(run, request.source, request.target, request.min_length))
