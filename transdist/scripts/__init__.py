"""Scripts: their costs, their three graphs and the lightest path through each.

A script writes a target from left to right, by copying factors from a source and inserting the
other bases (Varré 2000). Its weight is its length in bits. In each graph a script is a path from
the start node a, through one node for each copy, to the end node z. An arc costs the insertion
between two copies, and the second copy. docs/methods/distance.md has the definitions.

The solvers maximise the bits *saved*, rather than minimise the weight. Writing a base takes 2 bits,
so saved = 2 * (bases of the target so far) - (bits spent so far).

Two settings fix the costs; see `_costs.py`. The one called `weight` (w0, w1, w2...) says how a
copy's position is given. The `coding` says how many bits a yes or no takes (`flag`), and how many
each binary digit of a number takes (`k`).
"""
