"""Matrices as they stand in code and in papers. The text is only read, never run."""
