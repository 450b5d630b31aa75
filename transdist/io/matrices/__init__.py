"""Distance matrices as tables, PHYLIP and NEXUS."""
