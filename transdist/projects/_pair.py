"""Why two of a project's sequences are close."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from .._errors import TransdistError
from ..analysis._figures import factors_of
from ..analysis._run import Run
from ..distances._settings import CHOICES, Settings
from ..factors._rules import FactorRules
from ..figures._copies import colours_of, copies_of
from ..scripts._script import Copy, Script
from ..sequences._letters import as_dna, on_other_strand
from ..sequences._record import Record
from ._project import Project
from ._steps import Task

if TYPE_CHECKING:
    from .._arrays import Int64s


@dataclass(frozen=True)
class Question:
    source: Record
    target: Record
    settings: Settings
    min_length: int
    turned: frozenset[str] = frozenset()  # those that are not on the strand given

    @property
    def rules(self) -> FactorRules:
        return self.settings.factor_rules(self.min_length)


@dataclass(frozen=True, eq=False)
class Explanation:
    """`question` holds the sequences as compared. `colours` has an entry for each operation."""

    question: Question
    script: Script
    colours: tuple[str | None, ...]
    factors: "Int64s"


def question_about(project: Project, source: str, target: str) -> Question:
    """The whole set decides the minimum length and the strands, as it does for the tree."""
    settings = project.recipe.settings
    min_length = settings.min_length_for([len(record) for record in project.included])
    pair = [project.by_name[source], project.by_name[target]]
    turned = frozenset[str]()
    if project.result and project.fits_but_for_support:
        turned = project.result.turned & {source, target}
    pair = [on_other_strand(record) if record.name in turned else record for record in pair]
    return Question(pair[0], pair[1], settings, min_length, turned)


def explain(task: Task, question: Question) -> Explanation:
    from ..sequences._strands import find_turned

    letters = [as_dna(question.source.sequence), as_dna(question.target.sequence)]
    if question.settings.strands == "majority" and find_turned(letters):
        turned = question.turned ^ {question.target.name}
        question = replace(question, target=on_other_strand(question.target), turned=turned)
    script = _script(task, question, question.settings.graph)
    of_copies = iter(colours_of(copies_of(script)))
    colours = tuple(next(of_copies) if isinstance(s, Copy) else None for s in script.operations)
    factors = factors_of([question.source, question.target], question.rules)
    return Explanation(question, script, colours, factors)


def compare_graphs(task: Task, question: Question) -> dict[str, tuple[int, int, int] | str]:
    """Bits, nodes and arcs under each graph, or the reason why that graph refuses the pair."""
    sizes: dict[str, tuple[int, int, int] | str] = {}
    for done, graph in enumerate(CHOICES["graph"]):
        task.progress("Solving each graph", done, len(CHOICES["graph"]))
        try:
            script = _script(task, question, graph)
            sizes[graph] = script.bits, script.nodes, script.arcs
        except TransdistError as error:
            sizes[graph] = str(error)
    return sizes


def _script(task: Task, question: Question, graph: str) -> Script:
    run = Run(replace(question.settings, graph=graph), 1, *task)
    return run.script(question.source, question.target, question.min_length)
