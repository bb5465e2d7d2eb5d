"""Edits and checks of a diagram of states and arrows."""
