"""What a researcher would write in place of the kernel: NumPy, Numba, and a copy as the limit.

They compute the same F and Σ^f from the same arrays, but check no input.
"""

from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numba
import numpy as np

# Gauss-Legendre nodes for the Gaussian mean of |w|w; 32 are needed to reach 1e-6.
_nodes, _weights = np.polynomial.legendre.leggauss(32)
_u = (_nodes + 1) / 2
Q_SQUARED = (2 * _u / (1 - _u)) ** 2
Q_WEIGHT = 2 / np.sqrt(np.pi) * _weights / (1 - _u) ** 2

FAST = {"fastmath": True, "error_model": "numpy"}


def constants(s):
    oseen = s.b / 8 * s.rho_f * s.radius / s.mu_f
    drag = s.c1 * s.mu_f / s.radius**2
    mu, rho = s.mu_f, s.rho_f
    return oseen, drag, mu * s.c2, mu * s.c3, mu * s.cM, rho * s.m1, rho * s.m2


def numpy_closures(k, phi, u_r, grad_u, lap_u, grad_w):
    oseen, drag, c2, c3, c_m, m1, m2 = k
    square = np.einsum("ni,ni->n", u_r, u_r)
    force = (drag * phi * (1 + oseen * np.sqrt(square)))[:, None] * u_r
    force += (c2 * phi)[:, None] * lap_u
    gradient = (c_m * phi)[:, None, None] * grad_u - c2 * grad_w
    stress = gradient + gradient.transpose(0, 2, 1)
    stress -= np.einsum("ni,nj->nij", (m1 * phi)[:, None] * u_r, u_r)
    stress += (m2 * phi * square + c3 * np.einsum("nii->n", grad_w))[:, None, None] * np.eye(3)
    return force, stress


def _closures(k, phi, u_r, grad_u, lap_u, grad_w, force, stress):
    oseen, drag, c2, c3, c_m, m1, m2 = k
    for n in numba.prange(phi.size):
        p, x, y, z = phi[n], u_r[n, 0], u_r[n, 1], u_r[n, 2]
        square = x * x + y * y + z * z
        pull, faxen, viscous = drag * p * (1 + oseen * np.sqrt(square)), c2 * p, c_m * p
        isotropic = m2 * p * square + c3 * (grad_w[n, 0, 0] + grad_w[n, 1, 1] + grad_w[n, 2, 2])
        inertial = m1 * p
        xx = 2 * (viscous * grad_u[n, 0, 0] - c2 * grad_w[n, 0, 0]) - inertial * x * x + isotropic
        yy = 2 * (viscous * grad_u[n, 1, 1] - c2 * grad_w[n, 1, 1]) - inertial * y * y + isotropic
        zz = 2 * (viscous * grad_u[n, 2, 2] - c2 * grad_w[n, 2, 2]) - inertial * z * z + isotropic
        xy = viscous * (grad_u[n, 0, 1] + grad_u[n, 1, 0]) - inertial * x * y
        xz = viscous * (grad_u[n, 0, 2] + grad_u[n, 2, 0]) - inertial * x * z
        yz = viscous * (grad_u[n, 1, 2] + grad_u[n, 2, 1]) - inertial * y * z
        xy -= c2 * (grad_w[n, 0, 1] + grad_w[n, 1, 0])
        xz -= c2 * (grad_w[n, 0, 2] + grad_w[n, 2, 0])
        yz -= c2 * (grad_w[n, 1, 2] + grad_w[n, 2, 1])
        force[n, 0] = pull * x + faxen * lap_u[n, 0]
        force[n, 1] = pull * y + faxen * lap_u[n, 1]
        force[n, 2] = pull * z + faxen * lap_u[n, 2]
        stress[n, 0, 0], stress[n, 0, 1], stress[n, 0, 2] = xx, xy, xz
        stress[n, 1, 0], stress[n, 1, 1], stress[n, 1, 2] = xy, yy, yz
        stress[n, 2, 0], stress[n, 2, 1], stress[n, 2, 2] = xz, yz, zz


def _gaussian_slip_flux(oseen, phi, u_r, cov):
    w = np.empty_like(u_r)
    for n in numba.prange(phi.size):
        x, y, z = u_r[n, 0], u_r[n, 1], u_r[n, 2]
        total = x * x + y * y + z * z + cov[n, 0, 0] + cov[n, 1, 1] + cov[n, 2, 2]
        scale, root = 1 / total, 1 / np.sqrt(total)
        mx, my, mz = x * root, y * root, z * root
        xx, xy, xz = cov[n, 0, 0] * scale, cov[n, 0, 1] * scale, cov[n, 0, 2] * scale
        yy, yz, zz = cov[n, 1, 1] * scale, cov[n, 1, 2] * scale, cov[n, 2, 2] * scale
        sx = sy = sz = 0.0
        for i in range(Q_SQUARED.size):
            t = 2 * Q_SQUARED[i]
            a, b, c, d, e, f = 1 + t * xx, t * xy, t * xz, 1 + t * yy, t * yz, 1 + t * zz
            dxx, dxy, dxz = d * f - e * e, c * e - b * f, b * e - c * d
            dyy, dyz, dzz = a * f - c * c, b * c - a * e, a * d - b * b
            det = 1 / (a * dxx + b * dxy + c * dxz)  # of D, which is det times (dxx … dzz)
            vx = det * (dxx * mx + dxy * my + dxz * mz)
            vy = det * (dxy * mx + dyy * my + dyz * mz)
            vz = det * (dxz * mx + dyz * my + dzz * mz)
            px = det * (dxx * vx + dxy * vy + dxz * vz)
            py = det * (dxy * vx + dyy * vy + dyz * vz)
            pz = det * (dxz * vx + dyz * vy + dzz * vz)
            trace = det * (xx * dxx + yy * dyy + zz * dzz + 2 * (xy * dxy + xz * dxz + yz * dyz))
            along = vx * vx + vy * vy + vz * vz + trace
            weight = Q_WEIGHT[i] * np.sqrt(det) * np.exp(-0.5 * t * (mx * vx + my * vy + mz * vz))
            sx += weight * (along * vx + 2 * (xx * px + xy * py + xz * pz))
            sy += weight * (along * vy + 2 * (xy * px + yy * py + yz * pz))
            sz += weight * (along * vz + 2 * (xz * px + yz * py + zz * pz))
        w[n, 0] = phi[n] * (x + oseen * total * sx)
        w[n, 1] = phi[n] * (y + oseen * total * sy)
        w[n, 2] = phi[n] * (z + oseen * total * sz)
    return w


@cache
def numba_closures(parallel):
    return numba.njit(_closures, parallel=parallel, **FAST)


@cache
def numba_gaussian_slip_flux(parallel):
    return numba.njit(_gaussian_slip_flux, parallel=parallel, **FAST)


def copier(total_bytes, threads):
    """A call that reads half of ``total_bytes`` and writes the other half."""
    source, target = np.ones(total_bytes // 16), np.ones(total_bytes // 16)
    if threads == 1 or total_bytes < 1e7:  # a small copy would lose more to the pool than it gains
        return lambda: np.copyto(target, source)
    pool = ThreadPoolExecutor(threads)
    parts = np.array_split(target, threads), np.array_split(source, threads)
    return lambda: list(pool.map(np.copyto, *parts))
