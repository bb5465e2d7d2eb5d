"""Measures as formulas. The only place that imports SymPy, whose trees are built from our own parse."""
