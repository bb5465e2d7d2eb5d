"""Plots and diagrams as files."""
