"""Polynomial interpolation, differentiation and quadrature along one mapped coordinate."""

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike
from scipy import special

from dropflow.droplet._inputs import Array


class Axis:
    """Gauss nodes between `start` and `end`, or Lobatto nodes if `closed`.

    An exponential map spreads the nodes `grading` times wider at the end than at the start.
    """

    def __init__(
        self, size: int, start: float, end: float, grading: float = 1.0, closed: bool = False
    ) -> None:
        if closed:
            s = np.concatenate([[-1], special.roots_jacobi(size - 2, 1, 1)[0], [1]])
        else:
            s = special.roots_legendre(size)[0]
        self.size = size
        self._start, self._rate = start, np.log(grading) / 2
        self._scale = (end - start) / (2 * special.exprel(2 * self._rate))
        self.nodes: Array = start + self._scale * (s + 1) * special.exprel(self._rate * (s + 1))
        stretch = self._scale * np.exp(self._rate * (s + 1))

        powers = legendre.legvander(s, size)
        self._to_series = np.linalg.inv(powers[:, :-1])
        self.derivative: Array = powers[:, :-2] @ legendre.legder(self._to_series)
        self.derivative /= stretch[:, None]
        self.weights: Array = 2 * self._to_series[0] * stretch
        # From the start up to each node.
        self.integral: Array = powers @ legendre.legint(self._to_series * stretch, lbnd=-1)

    def at(self, x: ArrayLike) -> Array:
        """The matrix (len(x), size) that takes nodal values to the values at x."""
        offset = (np.atleast_1d(np.asarray(x, dtype=np.float64)) - self._start) / self._scale
        s = (np.log1p(self._rate * offset) / self._rate if self._rate else offset) - 1
        return np.asarray(legendre.legvander(s, self.size - 1) @ self._to_series)
