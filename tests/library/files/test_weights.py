"""Files of weights with no positions."""

import io

import numpy as np
import pytest
import scipy.io

import nullsector as ns
from nullsector.files import export_weights
from nullsector.files.reading import read_table
from nullsector.files.weights import holds_weights_alone, read_weights

WEIGHTS = np.array([1, 2j, -0.5, -1j])


def saved(save, content):
    save(buffer := io.BytesIO(), content)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        b"real,imag\n1,0\n0,2\n-0.5,0\n0,-1\n",
        b"n;magnitude;phase (deg)\n1;1;0\n2;2;90\n3;0,5;180\n4;1;-90\n",
        b",re,im\n0,1,0\n1,0,2\n2,-0.5,0\n3,0,-1\n",
        b"element,re,im\n3,-0.5,0\n1,1,0\n4,0,-1\n2,0,2\n",
        b"Source,Magnitude,Phase\n1:1,1W,0deg\n2:1,4W,90deg\n3:1,0.25W,180deg\n4:1,1W,-90deg\n",
        saved(np.save, WEIGHTS),
        saved(scipy.io.savemat, {"w": WEIGHTS.conj()[:, None]}),
    ],
    ids=["parts", "polar", "pandas", "shuffled", "edit sources", "npy", "MATLAB"],
)
def test_weights_alone_are_known_and_read(data):
    assert holds_weights_alone(read_table(data))
    assert read_weights(data).for_elements(4) == pytest.approx(WEIGHTS)


@pytest.mark.parametrize(
    "data",
    [
        b"x,magnitude\n0,1\n1,2\n2,1\n",
        b"distance,magnitude\n0,1\n1,2\n2,1\n",
        b"theta,gain (dB)\n-30,-3\n0,0\n30,-3\n",
        b"0.1 0.2\n0.5 0.9\n",
    ],
)
def test_a_layout_or_a_pattern_is_not_taken_for_weights(data):
    assert not holds_weights_alone(read_table(data))


def test_the_positions_beside_exported_weights_are_left_out():
    data = export_weights(ns.periodic_line(4), WEIGHTS, "csv")
    assert read_weights(data).for_elements(4) == pytest.approx(WEIGHTS)


def test_names_set_the_order_and_must_all_match_or_none():
    imported = read_weights(b"name,weight\nC,3\nA,1\nB,2\n")
    assert imported.for_elements(["A", "B", "C"]).tolist() == [1, 2, 3]
    assert imported.for_elements(["P", "Q", "R"]).tolist() == [3, 1, 2]
    with pytest.raises(ns.InputError, match="“D” has no row") as refusal:
        imported.for_elements(["A", "B", "D"])
    assert refusal.value.suggestion == {"columns": "name=none"}
    with pytest.raises(ns.InputError, match="3 weights, and the array has 4"):
        imported.for_elements(4)


def test_columns_are_asked_about_and_never_guessed():
    bare = b"1 0\n2 90\n0.5 180\n1 -90\n"
    with pytest.raises(ns.InputError, match="which columns hold the weights"):
        read_weights(bare)
    chosen = read_weights(bare, columns="magnitude=1,phase=2", phase_units="degrees")
    assert chosen.values == pytest.approx(WEIGHTS)
    with pytest.raises(ns.InputError, match="could change the result"):
        read_weights(b"magnitude,trim\n1,0.2\n2,0.7\n1,0.1\n")


@pytest.mark.parametrize("labels", ["CH3 CH1 CH2", "port2 port0 port1", "E03 E01 E02"])
def test_numbered_labels_put_the_weights_in_order_as_they_do_a_calibration(labels):
    rows = [f"{label},{value}" for label, value in zip(labels.split(), [3, 1, 2], strict=True)]
    imported = read_weights("\n".join(["name,magnitude", *rows]).encode())
    assert imported.for_elements(3).tolist() == [1, 2, 3]
