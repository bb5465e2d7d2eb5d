"""Equations as parts of Word and LaTeX documents, and as documents of their own."""
