"""The rows of `compare.py`."""
