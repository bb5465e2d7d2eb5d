"""Expressions as engineers type them: their syntax, values and typesetting."""
