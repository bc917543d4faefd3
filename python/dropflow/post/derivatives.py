"""Derivatives on any mesh, from a quadratic fitted by least squares around each cell.

The fit is exact for quadratic fields, so gradients are of second order on any mesh, also beside
boundaries and steps, where the stencil is one-sided.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from dropflow.post.arrays import Floats, Labels, Mask, Ragged, batches
from dropflow.post.polymesh import PolyMesh
from dropflow.post.symmetry import Symmetry, Wedge, find_symmetry

_MAX_RINGS = 4
_OUTER_WEIGHT = 0.05  # of cells beyond the direct neighbours
_SMALLEST_PIVOT = 3e-3  # below this, the stencil does not tell a term from the others
_STEP_RATIO = 100
_TRACE_FRACTION = 1e-6


def without_steps(links: Labels, phi: Floats) -> Labels:
    """Drop the links over which φ falls more than a hundredfold, as it does at the wall layer."""
    low, high = np.minimum(*phi[links]), np.maximum(*phi[links])
    return links[:, (high <= _TRACE_FRACTION) | (high <= _STEP_RATIO * low)]


@dataclass(frozen=True)
class Derivatives:
    """The derivatives in the cells ``rows``. Each method takes a field on the whole mesh."""

    rows: Labels
    complete: Mask
    """False where too few neighbours left the fit below second order."""
    _stencil: Labels
    _weights: Floats  # (rows, ∂x ∂y ∂z ∇², stencil)
    _hoops: list[tuple[Wedge, Floats]]  # with 1/r

    def _apply(self, weights: Floats, field: Floats) -> Floats:
        table = field.reshape(len(field), -1)
        changes = table.take(self._stencil, axis=0)
        changes -= table[self.rows, None]
        return (weights @ changes).reshape(*weights.shape[:2], *field.shape[1:])

    def gradient(self, field: Floats) -> Floats:
        """``[n, i, ...]`` = ∂_i field[n, ...]"""
        result = self._apply(self._weights[:, :3], field)
        for wedge, curvature in self._hoops:
            change = wedge.turn(field[self.rows])
            result += np.einsum("n,i,n...->ni...", curvature, wedge.azimuthal, change)
        return result

    def divergence(self, field: Floats) -> Floats:
        """Over the last index."""
        return np.asarray(np.einsum("nk...k->n...", self.gradient(field)))

    def laplacian(self, field: Floats) -> Floats:
        result = self._apply(self._weights[:, 3:], field)[:, 0]
        for wedge, curvature in self._hoops:
            # (1/r) ∂_r + (1/r²) ∂_θ²
            slope = np.einsum("i,ni...->n...", wedge.radial, self.gradient(field))
            bend = wedge.turn(wedge.turn(field[self.rows]))
            result += (curvature * (slope.T + curvature * bend.T)).T
        return result


def _solve_dropping(matrix: Floats, right: Floats) -> tuple[Floats, Mask]:
    """Solve a stack of normal equations, dropping each term that those before it already explain.

    Gauss-Jordan with the stack as the inner axis: LAPACK is slower here and does not drop terms.
    """
    size = matrix.shape[1]
    system = np.concatenate([matrix, right], axis=2).transpose(1, 2, 0).copy()
    floor = _SMALLEST_PIVOT * np.maximum(np.einsum("nkk->kn", matrix), 1)
    complete = np.ones(len(matrix), bool)
    for k in range(size):
        usable = system[k, k] > floor[k]
        complete &= usable
        row = system[k, k + 1 :] / np.where(usable, system[k, k], np.inf)
        system[:, k + 1 :] -= system[:, k, None] * row
        system[k, k + 1 :] = row
    return np.ascontiguousarray(system[:, size:].transpose(2, 1, 0)), complete


class Stencils:
    """Iterate over it for the ``Derivatives`` of all cells, a batch at a time.

    ``links`` (2, m) are the pairs of neighbours that a stencil may reach over, and ``metric``
    (n, 3, 3) measures distance in cell widths, which makes the fit blind to the aspect ratio.
    """

    def __init__(self, positions: Floats, links: Labels, metric: Floats, symmetry: Symmetry):
        self._positions, self._metric, self._symmetry = positions, metric, symmetry
        itself = np.arange(len(positions))
        pairs = (np.concatenate([*ends, itself], dtype=np.int32) for ends in (links, links[::-1]))
        self._graph = csr_array((np.ones(2 * links.shape[1] + len(itself), bool), tuple(pairs)))

    @classmethod
    def of_cells(cls, mesh: PolyMesh, phi: Floats) -> "Stencils":
        return cls(mesh.centres, without_steps(mesh.links, phi), mesh.metric(), find_symmetry(mesh))

    def __iter__(self) -> Iterator[Derivatives]:
        pending = np.arange(len(self._positions))
        for rings in range(2, _MAX_RINGS + 1):
            too_small = []
            for batch in batches(len(pending), 2048):
                rows = pending[batch]
                stencil, weights, complete = self._fit(rows, rings)
                if rings < _MAX_RINGS and not complete.all():
                    too_small.append(rows[~complete])
                    rows, stencil, weights, complete = (
                        array[complete] for array in (rows, stencil, weights, complete)
                    )
                if len(rows):
                    wedges = self._symmetry.wedges
                    hoops = [(w, 1 / w.radius(self._positions[rows])) for w in wedges]
                    yield Derivatives(rows, complete, stencil, weights, hoops)
            pending = np.concatenate([pending[:0], *too_small])

    def _neighbourhood(self, rows: Labels, rings: int) -> tuple[Labels, Floats]:
        """The cells within ``rings`` links of each row, and their weights; 0 pads short rows."""
        near = reach = self._graph[rows]
        for _ in range(rings - 1):
            reach = reach @ self._graph
        reach = reach * _OUTER_WEIGHT + near * (1 - _OUTER_WEIGHT)
        places = Ragged(reach.indptr, np.arange(reach.nnz)).padded(np.arange(len(rows)))
        is_real = np.arange(places.shape[1]) < np.diff(reach.indptr)[:, None]
        return reach.indices[places], reach.data[places] * is_real

    def _fit(self, rows: Labels, rings: int) -> tuple[Labels, Floats, Mask]:
        stencil, weight = self._neighbourhood(rows, rings)
        basis = self._symmetry.directions
        dim = len(basis)
        first, second = np.triu_indices(dim)

        # ξ = T (x − x0) is the offset in cell widths; f − f0 ≈ Σ g_a ξ_a + Σ c_ab ξ_a ξ_b
        factor = np.linalg.cholesky(basis @ self._metric[rows] @ basis.T)
        transform = factor.transpose(0, 2, 1) @ basis
        offsets = self._positions.take(stencil, axis=0) - self._positions[rows, None]
        xi = transform @ offsets.transpose(0, 2, 1)
        terms = np.concatenate([xi, xi[:, first] * xi[:, second]], axis=1)
        weight /= np.maximum(np.einsum("nam,nam->nm", xi, xi), 1e-2)
        weighted = terms * weight[:, None]

        # ∇f = Tᵀ g, and ∇²f = 2 Σ (T Tᵀ)_ab c_ab
        wanted = np.zeros((len(rows), terms.shape[1], 4))
        wanted[:, :dim, :3] = transform
        wanted[:, dim:, 3] = 2 * np.einsum("nai,nai->na", transform[:, first], transform[:, second])
        combination, complete = _solve_dropping(weighted @ terms.transpose(0, 2, 1), wanted)
        return stencil, combination @ weighted, complete
