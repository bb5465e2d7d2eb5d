"""Measures as formulas. SymPy's trees are built from our own parse."""
