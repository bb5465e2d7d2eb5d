"""Constant-rate chains solved in dual numbers, which carry every result's derivatives along with it.

This is forward-mode automatic differentiation. Each array x travels with ∂x/∂θ, which has one more axis in
front, along the parameters θ.
"""
