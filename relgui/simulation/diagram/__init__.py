"""Random histories of a state diagram, many at once, with rare failures forced."""
