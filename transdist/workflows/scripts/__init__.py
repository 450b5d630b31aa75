"""The script that rebuilds one sequence from another."""
