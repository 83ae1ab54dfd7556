"""Imported files: how they are read into settings, and the preview of what an import would do."""
