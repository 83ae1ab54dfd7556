"""A table from the named arrays of a NumPy or MATLAB file."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nullsector.exceptions import InputError
from nullsector.files._tables.labels import label
from nullsector.files._tables.table import Cell, Table, check_table_size, listed, pick, quoted

Variables = Mapping[str, NDArray[Any]]
Columns = list[tuple[str, NDArray[Any]]]
_OTHER_AXES = {"x": ("y", "z"), "east": ("north",)}


def tabulate_variables(
    variables: Variables, choice: str | int | None, transpose: bool | None, *, matlab: bool = False
) -> Table:
    """The main array's columns, then every other vector of the same length."""
    arrays = {name: a for name, a in variables.items() if a.size and a.ndim <= 2}
    numeric = [name for name, array in arrays.items() if array.dtype.kind in "iufc"]
    main = _main(arrays, numeric) if choice is None else pick(choice, numeric, "numeric variable")
    texts = {n: str(_cells(a.ravel())[0]) for n, a in arrays.items() if _is_one_text(a)}
    exported = texts.get("convention", "").startswith("nullsector")
    notes = [f"The variable {quoted(main)} was read."] if len(variables) > 1 else []
    if choice is None and label(main).meaning in _OTHER_AXES:
        arrays = _with_coordinate_vectors(arrays, main, matlab, notes)
    if exported and transpose is None:
        transpose = matlab
    columns, doubt = _main_columns(main, arrays[main], transpose, matlab, notes)
    length = len(columns[0][1])
    used = {main, "units", "convention", "frame"}
    for name, array in arrays.items():
        if name in used or label(name).meaning == "position" or length not in array.shape:
            continue
        if array.size == length:
            columns.append((name, array.ravel()))
        elif name.lower() == "normals" and array.size == 3 * length:
            is_by_column = bool(transpose) if length == 3 else len(array) == 3
            columns += zip(("nx", "ny", "nz"), array if is_by_column else array.T, strict=True)
        elif label(main).meaning == "angle":
            block = array if len(array) == length else array.T
            check_table_size(length, block.size)
            columns += [(f"{name} ({i})", column) for i, column in enumerate(block.T, 1)]
        else:
            continue
        used.add(name)
    if unused := [quoted(name) for name in variables if name not in used and not exported]:
        notes.append(f"These variables were not used: {listed(unused)}.")
    check_table_size(length, length * len(columns))
    return Table(
        headers=tuple(name for name, _ in columns),
        rows=tuple(zip(*(_cells(array) for _, array in columns), strict=True)),
        lines=tuple(range(1, length + 1)),
        counted_in="entry",
        remarks=tuple(f"{name}: {text}" for name, text in texts.items()),
        sheets=tuple(numeric),
        notes=tuple(notes),
        doubt=doubt,
        matlab=matlab,
    )


def _main(arrays: Variables, numeric: list[str]) -> str:
    if not numeric:
        raise InputError(
            "The file holds no numeric array of one or two dimensions: save the positions as a "
            "plain N×3 or 3×N matrix."
        )
    candidates = [name for name in numeric if arrays[name].size > 1] or numeric
    for meaning in ("position", "x", "east", "angle"):
        if named := [name for name in numeric if label(name).meaning == meaning]:
            candidates = named
            break
    if len(candidates) > 1:
        shapes = [_with_shape(arrays, name) for name in candidates]
        raise InputError(
            f"Several variables could be meant: choose one of {listed(shapes, 20)}.",
            arguments=["sheet"],
        )
    return candidates[0]


def _with_coordinate_vectors(
    arrays: Variables, x: str, matlab: bool, notes: list[str]
) -> dict[str, NDArray[Any]]:
    """The arrays, with the matrices that ``meshgrid`` gives for x and y turned into vectors."""
    shape = arrays[x].squeeze().shape
    axes = _OTHER_AXES[str(label(x).meaning)]
    others = [name for name, a in arrays.items() if label(name).meaning in axes and a.size > 1]
    for name in others:
        if arrays[name].squeeze().shape != shape:
            raise InputError(
                f"The coordinates {_with_shape(arrays, x)} and {_with_shape(arrays, name)} differ "
                "in size: give each a value for every element, as meshgrid does for a grid, or "
                "choose the one variable to read.",
                arguments=["sheet"],
            )
    if not others or len(shape) < 2:
        return dict(arrays)
    # This is the order of X(:) in MATLAB, and of X.ravel() in NumPy.
    order = "column by column" if matlab else "row by row"
    notes.append(f"Each entry of {_with_shape(arrays, x)} was read as an element, {order}.")
    return {
        name: (array.T if matlab else array).ravel() if array.shape == shape else array
        for name, array in arrays.items()
    }


def _with_shape(arrays: Variables, name: str) -> str:
    return f"{quoted(name)} ({'×'.join(map(str, arrays[name].shape))})"


def _is_one_text(array: NDArray[Any]) -> bool:
    return array.dtype.kind in "US" and array.size == 1


def _main_columns(
    name: str, array: NDArray[Any], transpose: bool | None, matlab: bool, notes: list[str]
) -> tuple[Columns, str | None]:
    block = array.reshape(-1, 1) if array.ndim < 2 else array
    rows, width = block.shape
    doubt = None
    if transpose is None:
        transpose = rows == 1 or rows <= 3 < width
        if 1 < rows <= 3 and 1 < width <= 3:
            if matlab:
                doubt = (
                    f"A {rows}×{width} matrix may have an element in each row or in each column: "
                    "say whether to transpose it."
                )
            notes.append(f"Each row of the {rows}×{width} array was read as an element.")
    if transpose:
        notes.append(f"Each column of the {rows}×{width} array was read as an element.")
        block = block.T
    check_table_size(len(block), block.size)
    found = label(name)
    if block.shape[1] == 1 and found.meaning not in (None, "position"):
        return [(name, block[:, 0])], doubt
    unit = f" ({found.unit})" if found.unit else ""
    headers = [axis + unit for axis in "xyz"] if block.shape[1] <= 3 else [""] * block.shape[1]
    return list(zip(headers, block.T, strict=False)), doubt


def _cells(array: NDArray[Any]) -> list[Cell]:
    if array.dtype.kind in "iufc":
        with np.errstate(all="ignore"):
            return list(array.astype(complex if array.dtype.kind == "c" else float).tolist())
    if array.dtype.kind == "S":
        return [item.decode("utf-8", "replace").strip() for item in array.tolist()]
    return [str(item).strip() for item in array.tolist()]
