"""Drawings and graphs: DOT, GraphML, draw.io and Mermaid."""
