"""Accelerators for the exact mean and variance, and for their means over sectors."""
