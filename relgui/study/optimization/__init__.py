"""The best parameter values under constraints."""
