"""A diagram laid out again for the width at which it is printed."""
