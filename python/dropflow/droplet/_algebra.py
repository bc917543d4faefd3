"""Exact calculus on sums of c xᵃ yᵇ zᶜ rⁿ, the form of every Stokes flow around a sphere."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import gamma

from dropflow.droplet._inputs import Array

Domain = Literal["surface", "inside", "outside"]


class Field:
    """A tensor field. Term t has `powers[t]` = (a, b, c, n) and the tensor `coefficients[t]`.

    Subscripts, as in `numpy.einsum`, name a field's last axes. Axes before those broadcast,
    so that one Field can hold many problems.
    """

    def __init__(self, powers: NDArray[np.int64], coefficients: Array) -> None:
        # Drop the terms that are zero, and add up those with equal powers.
        used = np.flatnonzero(coefficients.any(axis=tuple(range(1, coefficients.ndim))))
        keys = powers @ 256 ** np.arange(4)
        order = used[keys[used].argsort()]
        starts = np.unique(keys[order], return_index=True)[1]
        self.powers: NDArray[np.int64] = powers[order[starts]]
        self.coefficients: Array = np.add.reduceat(coefficients[order], starts)

    @classmethod
    def constant(cls, value: ArrayLike) -> Field:
        return cls(np.zeros((1, 4), np.int64), np.array([value], np.float64))

    @classmethod
    def radial(cls, terms: Mapping[int, float]) -> Field:
        """The scalar Σ c rⁿ, from {n: c}."""
        powers = np.array([(0, 0, 0, n) for n in terms])
        return cls(powers, np.array(list(terms.values()), np.float64))

    def __add__(self, other: Field) -> Field:
        return Field(
            np.concatenate([self.powers, other.powers]),
            np.concatenate([self.coefficients, other.coefficients]),
        )

    def __sub__(self, other: Field) -> Field:
        return self + other * -1

    def __mul__(self, factor: Field | float) -> Field:
        """The product with a number, or with one scalar field."""
        if isinstance(factor, Field):
            return product(",->", self, factor)
        return Field(self.powers, self.coefficients * factor)

    def rearranged(self, subscripts: str) -> Field:
        """A transpose or a trace, such as "ij->ji"."""
        given, result = subscripts.split("->")
        return Field(self.powers, np.einsum(f"S...{given}->S...{result}", self.coefficients))

    def gradient(self) -> Field:
        """The derivative, on a new last axis."""
        powers, coefficients = [], []
        for axis, step in enumerate(np.eye(3, 4, dtype=np.int64)):
            along = np.multiply.outer(self.coefficients, step[:3])
            # ∂_x (xᵃ rⁿ) = a xᵃ⁻¹ rⁿ + n xᵃ⁺¹ rⁿ⁻²
            for column, shift in (axis, -step), (3, step - np.array([0, 0, 0, 2])):
                powers.append(self.powers + shift)
                coefficients.append(np.einsum("S,S...->S...", self.powers[:, column], along))
        return Field(np.concatenate(powers), np.concatenate(coefficients))

    def __call__(self, points: Array) -> Array:
        """The values at points of shape (n, 3)."""
        return np.tensordot(monomials(self.powers, points), self.coefficients, 1)


POSITION = Field(np.eye(3, 4, dtype=np.int64), np.eye(3))  # also the normal, on the surface
IDENTITY = Field.constant(np.eye(3))
INVERSE_RADIUS = Field.radial({-1: 1})


def monomials(powers: NDArray[np.int64], points: Array) -> Array:
    """xᵃ yᵇ zᶜ rⁿ, with one row per point and one column per term."""
    radius = np.linalg.norm(points, axis=1, keepdims=True)
    direction = np.divide(points, radius, out=np.zeros_like(points), where=radius > 0)
    degrees, columns = np.unique(powers.sum(axis=1), return_inverse=True)
    values: Array = (radius**degrees)[:, columns]
    for cosine, exponents in zip(direction.T, powers.T, strict=False):
        values *= np.vander(cosine, exponents.max(initial=0) + 1, increasing=True)[:, exponents]
    return values


def product(subscripts: str, first: Field, second: Field | Array) -> Field:
    """The tensor product or contraction of two fields, such as "ij,j->i"."""
    if not isinstance(second, Field):
        second = Field.constant(second)
    left, right, result = subscripts.replace("->", ",").split(",")
    pairs = np.einsum(
        f"S...{left},T...{right}->ST...{result}", first.coefficients, second.coefficients
    )
    powers = (first.powers[:, None] + second.powers).reshape(-1, 4)
    return Field(powers, pairs.reshape(len(powers), *pairs.shape[2:]))


def integral(domain: Domain, subscripts: str, first: Field, second: Field) -> Array:
    """The integral of `product(subscripts, first, second)` on, in or outside the unit sphere.

    Angles are integrated first, so a term that is odd in n gives 0 however slowly it decays.
    """
    powers = first.powers[:, None] + second.powers
    even = (powers[..., :3] % 2 == 0).all(axis=-1)
    # ∮ xᵃ yᵇ zᶜ dS = 2 Γ(α) Γ(β) Γ(γ) / Γ(α + β + γ), with α = (a + 1)/2 and so on
    halves = (powers[even, :3] + 1) / 2
    weights = np.zeros(even.shape)
    weights[even] = 2 * gamma(halves).prod(axis=1) / gamma(halves.sum(axis=1))
    if domain != "surface":
        # ∫ rᵈ r² dr = ±1/(d + 3)
        divisor = (powers[even].sum(axis=1) + 3) * (1 if domain == "inside" else -1)
        if (divisor <= 0).any():
            raise ArithmeticError(f"The integral {domain} the sphere diverges.")
        weights[even] /= divisor
    left, right, result = subscripts.replace("->", ",").split(",")
    weighted = np.tensordot(weights, second.coefficients, 1)
    value: Array = np.einsum(f"S...{left},S...{right}->...{result}", first.coefficients, weighted)
    return value
