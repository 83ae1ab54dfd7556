"""What follows from a layout: its axes, outline, curvature, facing and grating lobes."""
