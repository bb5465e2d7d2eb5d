"""A report's parts, set as Word, PDF or LaTeX."""
