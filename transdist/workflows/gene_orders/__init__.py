"""From annotated genomes to gene orders, their distances and their rearrangements."""
