"""The kernel's laws, and how far a set of coefficients lies from a solve."""

from collections.abc import Mapping

import numpy as np
from solves import COEFFICIENTS, Array, Table, viscosity_ratio

import dropflow as df

Coefficients = Mapping[str, Array] | Table


def kernel_law(drag: str, solidity: Array, reynolds: Array) -> dict[str, Array]:
    """The six coefficients under one of the kernel's older laws, at pairs of λ/(1 + λ) and Re."""
    rows = []
    for s, re in zip(solidity, reynolds, strict=True):
        fluids = df.Suspension(radius=1, rho_f=1, rho_p=1, mu_f=1, mu_p=viscosity_ratio(s))
        factor = df.slip_flux(fluids, 1, [0, 0, re], drag=drag)[2] / re
        rows.append((factor, fluids.m1, fluids.m2, fluids.c2, fluids.c3, 0))
    return dict(zip(COEFFICIENTS, np.transpose(rows), strict=True))


def first_moment(k: Coefficients) -> Array:
    """The components of m2 δ − m1 zz that are not zero, along the first axis."""
    return np.stack([k["m2"], k["m2"], k["m2"] - k["m1"]])


def second_moment(k: Coefficients) -> Array:
    """Likewise for K per unit slip flux, c3 δ_ij z_k − c2 (z_i δ_jk + z_j δ_ik) + c4 zzz."""
    return np.stack([k["c3"]] * 2 + [-k["c2"]] * 4 + [k["c3"] - 2 * k["c2"] + k["c4"]])


def relative(tensor: Array, exact: Array) -> Array:
    return np.asarray(np.linalg.norm(tensor - exact, axis=0) / np.linalg.norm(exact, axis=0))


def errors(law: Coefficients, solves: Coefficients) -> dict[str, Array]:
    """Relative errors of the force (with its sign), of M and of K (in the Frobenius norm)."""
    return {
        "drag": law["drag"] / solves["drag"] - 1,
        "M": relative(first_moment(law), first_moment(solves)),
        "K": relative(law["drag"] * second_moment(law), solves["drag"] * second_moment(solves)),
    }
