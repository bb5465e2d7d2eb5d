"""Fitting laws to field data in the window."""
