"""The supplementary-variable method, from a diagram to its solved Laplace transforms and back to t."""
