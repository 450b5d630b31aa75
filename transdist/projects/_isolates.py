"""The changes to a project that come of its reads and of their hits."""

from collections.abc import Sequence
from dataclasses import replace

from .._core.errors import Notify, count, some_of
from ..figures._palette import COLOURS, INK
from ..reads._read import Read
from ..reads._sample import Sample
from ..reads._settings import AssemblySettings
from ..sequences._names import distinct
from ..workflows.isolates._assembling import ReadsOfSamples, by_sample, named_apart
from ..workflows.isolates._identifying import best_references, with_organism_in_name
from ._project import Project

_QUERIES, _REFERENCES = "Isolates", "References"


def paired_with(project: Project, added: Sequence[Read], notify: Notify) -> ReadsOfSamples:
    """The project's reads as they are paired, with each new one in the sample of its mates."""
    mended = {read.name for read in added if not read.problem}  # they replace unreadable files
    old = [(sample.name, read) for sample in project.samples for read in sample.reads]
    grouped: ReadsOfSamples = {sample.name: [] for sample in project.samples}
    sample_of = {read.name: name for name, read in old}
    old = [(name, read) for name, read in old if not (read.problem and read.name in mended)]
    for name, read in old:
        grouped[name].append(read)
    known = {(read.name, read.bases) for _, read in old}
    if again := [read.name for read in added if (read.name, read.bases) in known]:
        notify(f"The project has {count(len(again), 'read')} already: {some_of(again)}.")
    reads = [read for _, read in old] + [r for r in added if (r.name, r.bases) not in known]
    placed = {read.name for _, read in old}
    for guess, own in by_sample(reads, {}, notify).items():
        name = next((sample_of[read.name] for read in own if read.name in sample_of), guess)
        grouped.setdefault(name, []).extend(read for read in own if read.name not in placed)
    return {name: own for name, own in grouped.items() if own}


def with_all_samples(
    project: Project, samples: Sequence[Sample], settings: AssemblySettings, notify: Notify
) -> Project:
    """These samples in place of all that it had."""
    gone = project.sample_named.keys() - {sample.name for sample in samples}
    others = (name for name in project.by_name if name not in project.sample_named)
    changed = with_samples(project.without_records(gone), named_apart(samples, others, notify))
    return replace(changed, assembly_settings=settings)


def with_samples(project: Project, samples: Sequence[Sample]) -> Project:
    """Each takes the place of the one of its name, if any. Its record follows, unless it failed."""
    new = {own.name: _on_strand_of(project.sample_named.get(own.name), own) for own in samples}
    contigs = {name: sample.record() for name, sample in new.items() if sample.sequence}
    failed = new.keys() - contigs.keys()
    records = {name: own for name, own in project.by_name.items() if name not in failed}
    return replace(
        project,
        samples=tuple((project.sample_named | new).values()),
        records=tuple((records | contigs).values()),
        excluded=project.excluded - failed,
        arguments=(),
    )


def _on_strand_of(old: Sample | None, new: Sample) -> Sample:
    """A contig that the user has reverse-complemented stays so when it is merged again."""
    if not (old and old.contigs and new.contigs):
        return new
    was_reversed = {old.reads[row.read].name: row.is_reversed for row in old.contigs[0].rows}
    rows = ((new.reads[row.read].name, row.is_reversed) for row in new.contigs[0].rows)
    is_flipped = any(was_reversed.get(name, own) != own for name, own in rows)
    return new.on_other_strand() if is_flipped else new


def with_references_for_tree(project: Project) -> Project:
    """With only the identified sequences and their best references ticked. A reference is added if
    the project lacks it, and has its organism put before its name."""
    assert project.identified
    found = [own for own in project.identified.identifications if own.query.name in project.by_name]
    queries = [own.query.name for own in found if own.hits]
    names_of: dict[str, list[str]] = {}
    for record in project.records:
        names_of.setdefault(record.sequence, []).append(record.name)

    wanted, added = {}, []
    for reference in best_references(found):
        labelled = with_organism_in_name(reference)
        own = [
            n
            for n in names_of.get(reference.sequence, ())
            if n.startswith((reference.name, labelled.name))
        ]
        if own:
            wanted[own[0]] = labelled.name if own[0] == reference.name else own[0]
        else:
            added.append(labelled)
    wanted = {old: new for old, new in wanted.items() if old not in queries}
    others = [name for name in project.names if name not in wanted]
    names = distinct([*others, *wanted.values(), *(record.name for record in added)])[len(others) :]
    project = project.renamed(dict(zip(wanted, names, strict=False)))
    pairs = zip(added, names[len(wanted) :], strict=True)
    records = (*project.records, *(replace(record, name=name) for record, name in pairs))
    excluded = frozenset(record.name for record in records) - {*queries, *names}
    project = replace(project, records=records, excluded=excluded)
    leaves = project.style.leaves
    template = "journal" if leaves.template == "name" else leaves.template
    project = project.labelled(template=template, highlighted=leaves.highlighted | set(queries))
    if set(project.groups.values()) - {_QUERIES, _REFERENCES}:
        return project
    project = project.labelled(
        colours={_QUERIES: COLOURS["Red"], _REFERENCES: INK, **leaves.colours}
    )
    return project.with_groups(dict.fromkeys(names, _REFERENCES) | dict.fromkeys(queries, _QUERIES))
