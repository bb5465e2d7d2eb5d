"""Drawings and graphs: DOT, GraphML and draw.io."""
