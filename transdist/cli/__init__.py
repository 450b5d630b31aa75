"""`transdist-cli`, one module a command."""
