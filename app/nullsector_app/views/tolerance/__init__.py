"""The Tolerance screen, which `screen.py` puts together."""
