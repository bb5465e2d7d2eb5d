"""Time laws, copulas and the clocks that arrows share."""
