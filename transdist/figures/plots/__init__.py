"""Heat maps, ribbons, dot plots and diagnostics, drawn on matplotlib axes."""
