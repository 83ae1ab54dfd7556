"""The grids on which peaks are sought: over regions, under masks and round the sphere."""
