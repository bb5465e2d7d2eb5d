"""Independent parts, combined through decision diagrams."""
