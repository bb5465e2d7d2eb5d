"""The distribution of the time that a chain of constant rates spends down."""
