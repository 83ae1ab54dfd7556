"""Tables that were measured on one unit: its calibration, and the states of its hardware."""
