"""Giving names: to measures of the user's own, and to plain numbers."""
