"""The measures, and how each is read from a solver."""
