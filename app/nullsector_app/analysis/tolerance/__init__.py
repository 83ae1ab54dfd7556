"""The Tolerance screen's analysis. `stages.py` runs it."""
