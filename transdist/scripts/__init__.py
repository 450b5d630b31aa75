"""Scripts: their costs, their three graphs and the lightest path through each."""
