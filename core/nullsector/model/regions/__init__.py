"""The parts of the sky that a design can suppress."""

from nullsector.model.regions.az_el import AzElBox
from nullsector.model.regions.compass import BearingBox
from nullsector.model.regions.shapes import Disc, ElevationBand, Rectangle, Region, Sector

__all__ = ["AzElBox", "BearingBox", "Disc", "ElevationBand", "Rectangle", "Region", "Sector"]
