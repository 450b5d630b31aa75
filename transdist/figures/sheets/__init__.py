"""Pages made of lines, areas and texts, and their rendering as SVG, PDF or pixels."""
