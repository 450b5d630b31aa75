"""Scripts: their costs, their three graphs and the lightest path through each.

A script writes a target from left to right, by copying factors from a source and inserting the
other bases (Varré 2000). Its weight is its length in bits. In each graph a script is a path from
the start node a, through one node for each copy, to the end node z. An arc costs the insertion
between two copies, and the second copy. docs/methods/distance.md has the definitions.
"""
