"""Meshes of the unit cube in every cell shape, for tests that need no OpenFOAM."""

import itertools

import meshio
import numpy as np
from scipy.spatial import Voronoi

HEX_CORNERS = [
    (0, 0, 0),
    (1, 0, 0),
    (1, 1, 0),
    (0, 1, 0),
    (0, 0, 1),
    (1, 0, 1),
    (1, 1, 1),
    (0, 1, 1),
]
SPLITS = {
    "hexahedron": [range(8)],
    "wedge": [[0, 1, 2, 4, 5, 6], [0, 2, 3, 4, 6, 7]],
    "pyramid": [
        [0, 1, 2, 3, 8],
        [7, 6, 5, 4, 8],
        [0, 4, 5, 1, 8],
        [1, 5, 6, 2, 8],
        [2, 6, 7, 3, 8],
        [3, 7, 4, 0, 8],
    ],
    "tetra": [[0, 1, 2, 6], [0, 2, 3, 6], [0, 3, 7, 6], [0, 7, 4, 6], [0, 4, 5, 6], [0, 5, 1, 6]],
}


def box(counts, shape="hexahedron", jitter=0.0):
    """A grid of boxes split into ``shape``; inner points move at random by ``jitter`` cells."""
    counts = np.broadcast_to(counts, 3)
    points = np.stack(np.meshgrid(*(np.linspace(0, 1, n + 1) for n in counts), indexing="ij"), -1)
    ids = np.arange(points.size // 3).reshape(points.shape[:3])
    nx, ny, nz = counts
    hexes = np.stack(
        [ids[i : nx + i, j : ny + j, k : nz + k].ravel() for i, j, k in HEX_CORNERS], 1
    )
    inner = points[1:-1, 1:-1, 1:-1]
    inner += jitter * np.random.default_rng(1).uniform(-1, 1, inner.shape) / counts
    points = points.reshape(-1, 3)
    if shape == "pyramid":  # corner 8 is the middle of the box
        middles = points[hexes].mean(axis=1)
        hexes = np.c_[hexes, len(points) + np.arange(len(hexes))]
        points = np.concatenate([points, middles])
    cells = np.concatenate([hexes[:, list(corners)] for corners in SPLITS[shape]])
    return meshio.Mesh(points, [(shape, cells)])


def voronoi(n):
    """Irregular polyhedra, whose faces point in or out at random."""
    seeds = np.array(list(itertools.product(range(n), repeat=3))) + 0.5
    seeds = (seeds + np.random.default_rng(2).uniform(-0.3, 0.3, seeds.shape)) / n
    images = [seeds]
    for axis, side in itertools.product(range(3), (0, 1)):
        image = seeds[np.abs(seeds[:, axis] - side) < 1 / n]
        image[:, axis] = 2 * side - image[:, axis]
        images.append(image)
    sites = np.concatenate(images)
    diagram = Voronoi(sites)
    cells = [[] for _ in seeds]
    for pair, face in zip(diagram.ridge_points, diagram.ridge_vertices, strict=True):
        if pair.min() < len(seeds):
            spokes = diagram.vertices[face] - diagram.vertices[face].mean(axis=0)
            normal = sites[pair[0]] - sites[pair[1]]
            sine = np.cross(spokes[0], spokes) @ normal / np.linalg.norm(normal)
            ring = np.array(face)[np.argsort(np.arctan2(sine, spokes @ spokes[0]))]
            for cell in pair[pair < len(seeds)]:
                cells[cell].append(ring)
    return meshio.Mesh(diagram.vertices, [("polyhedron", cells)])


def wedge(n, axial=None, angle=0.05):
    """A slice of the unit cylinder about z, along +x, with collapsed hexahedra on the axis."""
    mesh = box((n, 1, axial or n))
    x, y, _ = mesh.points.T
    mesh.points[:, 1] = x * (2 * y - 1) * np.tan(angle / 2)
    points, labels = np.unique(mesh.points + 0.0, axis=0, return_inverse=True)
    return meshio.Mesh(points, [("hexahedron", labels.ravel()[mesh.cells[0].data])])
