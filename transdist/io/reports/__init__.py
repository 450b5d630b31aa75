"""Results as text for people, and as JSON and tables for programs."""
