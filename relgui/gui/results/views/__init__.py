"""The saved plots, and the editor of the one that is shown."""
