"""Files that describe an array but are no table. They are recognised so as to be named."""

import re

from nullsector.exceptions import InputError

_SEARCHED_CHARACTERS = 100_000
_SAVE = "save the positions of one field as a table of x, y and z in metres"
_FORMATS = {
    r"^ *(NORMAL_VECTOR|ROTATION_MATRIX) +\w|^ *[LH]BA[01]?\s+(3|\(0, ?2\)) *\[": (
        f"a LOFAR station file (AntennaField.conf): {_SAVE}"
    ),
    r"^ *HBADeltas\b": f"a LOFAR file of a tile's offsets (iHBADeltas.conf): {_SAVE}",
    r"^ *(\d+|\(0, ?\d+\))( *x *(\d+|\(0, ?\d+\)))+ *\[": (
        f"a file of Blitz++ arrays, as LOFAR's stations have: {_SAVE}"
    ),
    r"^ *(STD_L[XYZ] *\[ *\d+ *\]|N_STD\s+\d)": (
        "an LWA station file (SSMIF): save STD_LX, STD_LY and STD_LZ as columns x, y and z in "
        "metres"
    ),
    r"^ *(telescope_name|telescope_location|antenna_layout|array_layout) *:": (
        "a telescope configuration in YAML, as pyuvsim has: import the layout table that it names"
    ),
    r"^ *(DBNAME|DBCODE|TELESCOPE +\d+ +NAME)\b": f"a VLBI station catalogue: {_SAVE}",
    r"^ *(\$SITE|VEX_rev *=)": f"a VLBI schedule (VEX): {_SAVE}",
    r"^GW[ ,\t]+\d+[ ,\t]+\d+[ ,\t].*\n(?:.*\n){0,2000}?GE\b": (
        "a NEC input deck: run it, and import the output as far-field patterns"
    ),
    r"<kml[\s>]|<gpx[\s>]": "a map file (KML or GPX): save a table of its latitudes and longitudes",
    r"\A *0\s+SECTION\s+2\s": "a DXF drawing: export the elements' centres as a table",
    # Octave's text is a plain table only if it holds one variable, with every value written out.
    r"\AOctave-1-[LB]|^# type: (double_)?range$|^# type: (?s:.*)^# name: .*\n# type: ": (
        "a file of variables in Octave's own format: save it again with save('-v7', file)"
    ),
    r"\ASIMPLE  = +T": "a FITS file: save its antenna table as CSV",
    r"^(HORIZONTAL|VERTICAL) +360\b": (
        "a Planet (MSI) antenna pattern: save one cut as a table headed angle (deg), loss (dB)"
    ),
}


def refuse_station_file(data: bytes) -> None:
    start = data[:_SEARCHED_CHARACTERS].decode("latin-1").replace("\0", "").replace("\r", "")
    for signature, advice in _FORMATS.items():
        if re.search(signature, start, re.MULTILINE):
            raise InputError(f"This format is not read. It is {advice}.")
