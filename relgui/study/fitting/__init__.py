"""Time laws from field data: lives and outages in, ranked laws with their intervals out."""
