"""The files of model checkers and of matrix tools."""
