"""Numerical methods: arrays in, numbers out.

Distributions are rows, so p′ = p·Q. `rates` (states, states) is the generator Q without its diagonal: entry
(i, j) is the rate from i to j. `initial` is p(0), and it and every mask of states are (states,).
"""
