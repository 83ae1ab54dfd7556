"""The columns and the cuts of a table of an element pattern against one angle."""
