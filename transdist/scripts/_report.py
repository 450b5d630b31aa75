"""A script as JSON for programs, and as a listing for people."""

import json
from dataclasses import asdict

from .._errors import count
from ..sequences._record import Record
from ._script import Copy, Script

_BASES_SHOWN = 36


def script_json(script: Script) -> str:
    """Positions count from 0."""
    document = {
        name: getattr(script, name) for name in ("source", "target", "bits", "nodes", "arcs")
    }
    document["operations"] = [
        {"op": "copy" if isinstance(step, Copy) else "insert", **asdict(step)}
        for step in script.operations
    ]
    return json.dumps(document) + "\n"


def script_listing(script: Script, source: Record, target: Record, settings: str) -> str:
    """Positions count from 1, and a range includes both of its ends."""
    copied = sum(step.length for step in script.operations if isinstance(step, Copy))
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
                "copy" if isinstance(step, Copy) else "insert",
                _span(step.target, step.length),
                _span(step.source, step.length) if isinstance(step, Copy) else "",
                str(step.length),
                str(step.bits),
                bases if len(bases) <= _BASES_SHOWN else bases[: _BASES_SHOWN - 3] + "...",
            )
        )
    widths = [max(len(row[column]) for row in rows) for column in range(5)]
    table = [
        "  ".join([name.ljust(widths[0]), *map(str.rjust, numbers, widths[1:]), bases])
        for name, *numbers, bases in rows
    ]
    return "\n".join(summary + table) + "\n"


def _span(start: int, length: int) -> str:
    return f"{start + 1}-{start + length}" if length > 1 else str(start + 1)
