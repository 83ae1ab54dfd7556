"""The five papers' own estimates and experiments, each beside the exact result."""
