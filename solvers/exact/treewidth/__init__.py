"""Dynamic programming over small separators, for cycles and for paths. Start at `tables.py`."""
