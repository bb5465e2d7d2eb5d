"""Builds relgui as an application that needs no Python. Run `python -m bundle`."""
