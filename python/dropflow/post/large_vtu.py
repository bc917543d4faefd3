"""VTU for large meshes: raw arrays, written one at a time.

meshio's writer keeps several copies of each array and visits polyhedra one by one, which at a
million cells takes gigabytes. meshio reads these files as it reads its own.
"""

import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from xml.sax.saxutils import quoteattr

import numpy as np
from numpy.typing import NDArray

from dropflow.post.arrays import Floats, Labels, Ragged, batches
from dropflow.post.polymesh import PolyMesh
from dropflow.post.shapes import outward_faces, standard_cells

_VTK_TYPES = {"tetra": 10, "hexahedron": 12, "wedge": 13, "pyramid": 14, "polyhedron": 42}
_VTK_WEDGE = [0, 2, 1, 3, 5, 4]

_Arrays = dict[str, NDArray[Any]]


def _standard(blocks: list[tuple[str, Labels, Labels]]) -> tuple[Labels, _Arrays]:
    counts = [len(cells) for _, cells, _ in blocks]
    tables = [table[:, _VTK_WEDGE] if shape == "wedge" else table for shape, _, table in blocks]
    return np.concatenate([cells for _, cells, _ in blocks]), {
        "connectivity": np.concatenate([table.ravel() for table in tables]),
        "offsets": np.cumsum(np.repeat([table.shape[1] for table in tables], counts)),
        "types": np.repeat([_VTK_TYPES[shape] for shape, _, _ in blocks], counts),
    }


def _polyhedra(mesh: PolyMesh) -> tuple[Labels, _Arrays]:
    """By rising number of points, as meshio needs them."""
    points, streams = [], []
    for batch in batches(mesh.cell_count):
        cells = np.arange(batch.start, batch.stop)
        faces, starts = outward_faces(mesh, cells)
        by_cell = Ragged(faces.offsets[starts], faces.values)
        keys = np.sort(np.repeat(cells, by_cell.sizes) * len(mesh.points) + faces.values)
        cell, point = np.divmod(keys[np.diff(keys, prepend=-1) > 0], len(mesh.points))
        points.append(Ragged.from_sizes(np.bincount(cell - batch.start), point.astype(np.int32)))
        # Per cell: the number of faces, then each face's size and points.
        stream = np.insert(faces.values, faces.offsets[:-1], faces.sizes)
        offsets = by_cell.offsets + starts
        stream = np.insert(stream, offsets[:-1], np.diff(starts))
        streams.append(Ragged(offsets + np.arange(len(offsets)), stream))
    order = np.argsort(np.concatenate([part.sizes for part in points]), kind="stable")
    connectivity, faces = _reordered(points, order), _reordered(streams, order)
    return order, {
        "connectivity": connectivity.values,
        "offsets": connectivity.offsets[1:],
        "types": np.full(len(order), _VTK_TYPES["polyhedron"]),
        "faces": faces.values,
        "faceoffsets": faces.offsets[1:],
    }


def _reordered(parts: list[Ragged], order: Labels) -> Ragged:
    whole = Ragged.join(parts)
    parts.clear()
    return Ragged.join([whole.take(order[batch]) for batch in batches(len(order))])


def _tags(arrays: Mapping[str, NDArray[Any]], offsets: Iterator[int]) -> str:
    kinds = {"f": "Float", "i": "Int", "u": "UInt"}
    return "".join(
        f'<DataArray type="{kinds[a.dtype.kind]}{8 * a.itemsize}" Name={quoteattr(name)}'
        + (f' NumberOfComponents="{a[0].size}"' if a.ndim > 1 else "")
        + f' format="appended" offset="{next(offsets)}"/>\n'
        for name, a in arrays.items()
    )


def write_large_vtu(path: Path, mesh: PolyMesh, fields: Mapping[str, Floats]) -> None:
    blocks = standard_cells(mesh)
    is_standard = sum(len(cells) for _, cells, _ in blocks) == mesh.cell_count
    order, cells = _standard(blocks) if is_standard else _polyhedra(mesh)
    cells["types"] = cells["types"].astype(np.uint8)
    data = {"cellID": np.arange(mesh.cell_count), **fields}
    groups = {"Points": {"Points": mesh.points}, "Cells": cells, "CellData": data}
    sizes = [8 + array.nbytes for arrays in groups.values() for array in arrays.values()]
    # Last array first: meshio rewrites offsets as it reads, and could else mistake one for another.
    offsets = iter((sum(sizes) - np.cumsum(sizes)).tolist())
    head = (
        '<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" version="1.0" '
        f'byte_order="{sys.byteorder.title()}Endian" header_type="UInt64">\n<UnstructuredGrid>\n'
        f'<Piece NumberOfPoints="{len(mesh.points)}" NumberOfCells="{mesh.cell_count}">\n'
        + "".join(f"<{tag}>\n{_tags(arrays, offsets)}</{tag}>\n" for tag, arrays in groups.items())
        + '</Piece>\n</UnstructuredGrid>\n<AppendedData encoding="raw">\n_'
    )
    with path.open("wb") as file:
        file.write(head.encode())
        for tag, arrays in reversed(groups.items()):
            for array in reversed(arrays.values()):
                file.write(np.uint64(array.nbytes).tobytes())
                for batch in batches(len(array), 2**16):
                    rows = array.take(order[batch], axis=0) if tag == "CellData" else array[batch]
                    file.write(rows.tobytes())
        file.write(b"\n</AppendedData>\n</VTKFile>\n")
