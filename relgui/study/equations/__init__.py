"""A model's equations and formulas, and how they are written."""
