"""Parameters that are not known exactly: their distributions, and how they go together."""
