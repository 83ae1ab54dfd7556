"""The user's work on a page: its settings as controls, its pins, its history and what is kept."""
