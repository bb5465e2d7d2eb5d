"""Availability contracts: how the downtime of one period is distributed."""
