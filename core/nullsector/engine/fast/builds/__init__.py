"""Accelerators for the fields of sampled builds, and for their sample statistics."""
