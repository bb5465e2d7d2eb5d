"""Small panels that float over the diagram."""
