"""A script as JSON for programs, and as a listing for people."""

import json
from dataclasses import asdict
from typing import Any

from ..._core.errors import count
from ...scripts._script import Copy, Insert, Script
from ...sequences._record import Record

_BASES_SHOWN = 36


def script_json(script: Script) -> str:
    """Positions count from 0."""
    document = {
        name: getattr(script, name) for name in ("source", "target", "bits", "nodes", "arcs")
    }
    document["operations"] = [_step_json(step, script._has_strands) for step in script.operations]
    return json.dumps(document) + "\n"


def _step_json(step: Copy | Insert, has_strands: bool) -> dict[str, Any]:
    if isinstance(step, Insert):
        return {"op": "insert", **asdict(step)}
    fields = {"op": "copy", **asdict(step), "source_length": step.source_length}
    unsaid = (["strand"] if not has_strands else []) + (
        ["mutations", "source_length"] if not step.mutations else []
    )
    return {name: value for name, value in fields.items() if name not in unsaid}


def kind_of(step: Copy | Insert) -> str:
    if isinstance(step, Insert):
        return "insert"
    return "inverted" if step.strand == "-" else "copy"


def copied_bases(script: Script) -> int:
    """Without those that mutations write."""
    copies = (step for step in script.operations if isinstance(step, Copy))
    return sum(copy.length - sum(len(each.text) for each in copy.mutations) for copy in copies)


def script_listing(script: Script, source: Record, target: Record, settings: str) -> str:
    """Positions count from 1, and a range includes both of its ends."""
    copied = copied_bases(script)
    summary = [
        f"Source    {source.name} ({count(len(source), 'base')})",
        f"Target    {target.name} ({count(len(target), 'base')})",
        f"Weight    {count(script.bits, 'bit')}, {script.bits / len(target):.2f} a base "
        "(about 2 without a source)",
        f"Copied    {count(copied, 'base')}, {copied / len(target):.1%} of the target",
        f"Settings  {settings}",
        f"Graph     {count(script.nodes, 'node')}, {count(script.arcs, 'arc')}",
        "",
    ]
    rows = [("operation", "target", "source", "length", "bits", "bases")]
    for step in script.operations:
        bases = target.sequence[step.target : step.target + step.length]
        rows.append(
            (
                kind_of(step),
                _span(step.target, step.length),
                _span(step.source, step.source_length) if isinstance(step, Copy) else "",
                str(step.length),
                str(step.bits),
                _shortened(bases),
            )
        )
        for each in step.mutations if isinstance(step, Copy) else ():
            place, bits = _span(each.target, len(each.text)), f"({each.bits})"
            rows.append(("  mutation", place, "", "", bits, _shortened(str(each))))
    widths = [max(len(row[column]) for row in rows) for column in range(5)]
    table = [
        "  ".join([name.ljust(widths[0]), *map(str.rjust, numbers, widths[1:]), bases])
        for name, *numbers, bases in rows
    ]
    return "\n".join(summary + table) + "\n"


def _shortened(bases: str) -> str:
    return bases if len(bases) <= _BASES_SHOWN else bases[: _BASES_SHOWN - 3] + "..."


def _span(start: int, length: int) -> str:
    return f"{start + 1}-{start + length}" if length > 1 else str(start + 1)
