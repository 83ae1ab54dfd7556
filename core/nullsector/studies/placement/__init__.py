"""Where the elements should go. Read `search.py` first."""
