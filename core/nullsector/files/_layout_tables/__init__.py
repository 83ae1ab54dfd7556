"""The columns of a table of elements: positions in any coordinates, normals and weights."""
