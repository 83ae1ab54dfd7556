"""The Import dialog, which `preview.py` puts together."""
