"""The calibration of the example board. Its numbers are made up, and are typical of a real one."""

from nullsector_app.analysis.importing.reading import given_calibration

_TABLE = b"""\
element,x (mm),measured gain (dB),measured phase (deg)
1,-48.694,-0.865,12.049
2,-35.383,3.323,-5.964
3,-20.937,0.226,23.944
4,-7.085,-0.353,-4.995
5,6.932,-0.281,0.606
6,20.968,-0.668,38.646
7,34.697,-1.055,13.628
8,48.965,-0.391,-12.631
"""
BOARD = given_calibration(_TABLE, "example board", {})[0]
