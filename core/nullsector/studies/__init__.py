"""Questions that take many solutions: tolerances, scans, layouts and comparisons."""
