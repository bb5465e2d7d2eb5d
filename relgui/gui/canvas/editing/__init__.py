"""Changing the diagram by commands, the clipboard and typing."""
