"""The ways in which scripts are searched and priced. Free of numpy, so settings can name them."""

from typing import Literal, get_args

Graph = Literal["full", "compact", "valid"]
Weight = Literal["w0", "w0-fixed", "w1", "w2", "w2max"]
Coding = Literal["self-delimited", "plain", "main"]

GRAPHS: tuple[Graph, ...] = get_args(Graph)
