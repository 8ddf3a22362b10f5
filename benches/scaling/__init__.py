"""The measurements and the plot of `growth.py`."""
