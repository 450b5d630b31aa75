"""vectors.json comes from a separate, literal implementation. Its first case is Varré's 5.1."""

import json
from pathlib import Path

import pytest

import transdist

CASES = json.loads(Path(__file__).with_name("vectors.json").read_text("utf-8"))


@pytest.mark.parametrize("finder", ["link-table", "suffix-array"])
@pytest.mark.parametrize("graph", ["full", "valid"])
@pytest.mark.parametrize("case", CASES, ids=range(len(CASES)))
def test_every_value(case, graph, finder):
    expected = case[graph]
    fixed = {
        "preset": "classic",
        "graph": graph,
        "finder": finder,
        "min_length": case["min_length"],
    }
    for weight, codings in expected["bits"].items():
        for coding, bits in codings.items():
            script = transdist.script(
                case["source"], case["target"], weight=weight, coding=coding, **fixed
            )
            assert script.nodes == expected["nodes"]
            assert script.arcs == expected["arcs"]
            assert script.bits == bits, (weight, coding)


def test_the_compact_graph_of_example_5_1_has_its_ten_maximal_factors():
    source = CASES[0]["source"]
    target = CASES[0]["target"]
    script = transdist.script(source, target, min_length=5, weight="w1", coding="main")
    assert script.nodes == 10 + 2
    assert script.bits == 93
