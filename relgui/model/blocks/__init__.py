"""Edits and checks of a system of blocks."""
