"""Every reader and writer: files and archives, sequences, trees, matrices, tables and reports."""
