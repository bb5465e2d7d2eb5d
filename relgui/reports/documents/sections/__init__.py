"""What a report says: one section a function, declared in `catalog.py`."""
