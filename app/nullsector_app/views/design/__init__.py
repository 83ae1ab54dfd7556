"""The Design screen, which `screen.py` puts together."""
