"""The availability contract in the window."""
