"""Editors for what changes with time: inspections, phases and ageing."""
