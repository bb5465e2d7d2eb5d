"""Solving many samples at once, from one assembly. The samples are the last axis of every array."""
