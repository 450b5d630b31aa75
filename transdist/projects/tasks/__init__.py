"""What the window's worker runs. Each function takes a `RunContext`, and then plain values."""
