"""Automatic layout of a state diagram. `arrange` is the way in."""
