"""The editor for systems of blocks."""
