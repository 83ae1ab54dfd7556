"""Formats that are not read. They are recognised so that the refusal can say what to do."""

import re

from nullsector.exceptions import InputError

_HDF5 = "MATLAB v7.3 and other HDF5 files cannot be read: save again with save(file, '-v7')."
_BY_FIRST_BYTES = {
    b"MATLAB 7.3": _HDF5,
    b"\x89HDF": _HDF5,
    b"\xd0\xcf\x11\xe0": "Old .xls workbooks and those with a password cannot be read: save as "
    ".xlsx without a password, or as CSV.",
    b"\x1f\x8b": "The file is compressed with gzip: unpack it first.",
    b"%PDF": "A PDF cannot be read: copy its table into a text file.",
    **dict.fromkeys(
        (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"),
        "The file is a Python pickle, which is never loaded: use numpy.save or CSV.",
    ),
}

_SEARCHED_CHARACTERS = 100_000
_SAVE = "save the positions of one field as a table of x, y and z in metres"
_BY_PATTERN = {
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


def refuse_unreadable(data: bytes) -> None:
    for first_bytes, message in _BY_FIRST_BYTES.items():
        if data.startswith(first_bytes):
            raise InputError(message)
    start = data[:_SEARCHED_CHARACTERS].decode("latin-1").replace("\0", "").replace("\r", "")
    for signature, advice in _BY_PATTERN.items():
        if re.search(signature, start, re.MULTILINE):
            raise InputError(f"This format is not read. It is {advice}.")
