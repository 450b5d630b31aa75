"""What the window's worker runs. Each function takes a `Task` first, and plain values after it."""
