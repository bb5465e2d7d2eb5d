"""Time laws as functions of age, for the solvers."""
