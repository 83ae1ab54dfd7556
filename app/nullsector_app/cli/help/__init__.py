"""`--help`, which fits a screen or two, and `--help-all`, which has every flag.

Nothing here imports the library, so the list of commands answers at once.
"""
