"""A production run in which each build gets weights of its own: probed, surveyed or adaptive."""
