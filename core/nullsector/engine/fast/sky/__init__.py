"""Accelerators for the expected power over the whole sky: its map, its peak and its mean."""
