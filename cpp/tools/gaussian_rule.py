"""Write cpp/include/dropflow/gaussian_rule.hpp: ``python cpp/tools/gaussian_rule.py``.

The Gaussian mean of exp(−½ α |w|²) w has a closed form. So the speed x = |w|/√⟨|w|²⟩ is fitted by
a short sum of such terms, the exponents α being optimised by variable projection. Any other smooth
function of the speed is interpolated in the same basis, at points chosen by pivoted QR.
"""

import subprocess
from pathlib import Path

import numpy as np
from scipy import linalg, optimize

SIZE = 24
HEADER = Path(__file__).parents[1] / "include" / "dropflow" / "gaussian_rule.hpp"

SPEED = np.concatenate([np.geomspace(1e-5, 0.5, 500), np.linspace(0.5, 7.5, 300)[1:]])
# An error counts little at speeds that are rare, or so small that they carry little drag. It counts
# most near x = 1, where all speeds lie when the fluctuations are weak.
IMPORTANCE = SPEED / (SPEED + 0.4) * np.exp(-(np.maximum(SPEED - 1.5, 0) ** 2) / 3)
IMPORTANCE *= 1 + 300 * np.exp(-(((SPEED - 1) / 0.4) ** 2))


def gaussians(alpha, speed):
    return np.exp(-0.5 * alpha * speed[:, None] ** 2)


def best_fit(log_alpha):
    """The exponents, the weighted basis, and the least-squares weights of the speed."""
    alpha = np.r_[0, np.exp(log_alpha)]
    basis = gaussians(alpha, SPEED) * IMPORTANCE[:, None]
    return alpha, basis, linalg.lstsq(basis, SPEED * IMPORTANCE)[0]


def residual(log_alpha):
    _, basis, weight = best_fit(log_alpha)
    return basis @ weight - SPEED * IMPORTANCE


def jacobian(log_alpha):
    alpha, basis, weight = best_fit(log_alpha)
    slopes = (-0.5 * alpha * SPEED[:, None] ** 2 * basis * weight)[:, 1:]
    span = linalg.orth(basis)
    return slopes - span @ (span.T @ slopes)


def braces(values):
    return "{" + ", ".join(repr(float(v)) if v.ndim == 0 else braces(v) for v in values) + "}"


def main():
    ramp = np.linspace(0, 1, SIZE - 1)
    start = -2.5 + 11.5 * ramp + 4 * ramp**4
    fit = optimize.least_squares(
        residual, start, jacobian, method="lm", x_scale="jac", xtol=1e-13, ftol=1e-13, gtol=1e-15
    )
    alpha, basis, weight = best_fit(np.sort(fit.x))
    points = SPEED[np.sort(linalg.qr(linalg.orth(basis).T, pivoting=True)[2][:SIZE])]
    cardinal = linalg.inv(gaussians(alpha, points)).T
    HEADER.write_text(
        f"""// Written by cpp/tools/gaussian_rule.py; do not edit.
#pragma once

#include <cstddef>

namespace dropflow::gaussian_rule {{

inline constexpr std::size_t size = {SIZE};

/// The basis is exp(−½ alpha[k] x²).
inline constexpr double alpha[size] = {braces(alpha)};

/// The weights that give x itself.
inline constexpr double speed_weight[size] = {braces(weight)};

/// The weights that give g(x) are Σ_j g(speed[j]) cardinal[j][k].
inline constexpr double speed[size] = {braces(points)};

inline constexpr double cardinal[size][size] = {braces(cardinal)};

}} // namespace dropflow::gaussian_rule
""",
        encoding="utf-8",
    )
    subprocess.run(["clang-format", "-i", HEADER], check=True)
    print(f"largest weighted error: {abs(fit.fun).max():.1e}")


if __name__ == "__main__":
    main()
