"""The validity map as a figure."""

from pathlib import Path

import numpy as np
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from solves import SOLIDITIES, Array
from validity import ACCEPTED_ERROR, DENSE_REYNOLDS, TITLES

_LEVELS = [0, 1, 2, 5, 10, 20, 50, 100]


def draw(errors: dict[str, Array], path: Path) -> None:
    figure = Figure(figsize=(9.5, 5.4), layout="constrained")
    axes = figure.subplots(2, 3, sharex=True, sharey=True)
    colours = BoundaryNorm(_LEVELS, 256, extend="max")
    for ax, (name, title) in zip(axes.flat, TITLES.items(), strict=True):
        grid = DENSE_REYNOLDS, SOLIDITIES, 100 * np.abs(errors[name])
        bands = ax.contourf(*grid, _LEVELS, norm=colours, cmap="YlOrRd", extend="max")
        ax.contour(*grid, [100 * ACCEPTED_ERROR], colors="black", linewidths=1.5)
        ax.set(title=title, xscale="log", xlabel="Re", ylabel="viscosity ratio λ")
        ax.set_xticks([0.01, 0.1, 1, 10, 50], ["0.01", "0.1", "1", "10", "50"])
        ax.set_yticks([0, 0.25, 0.5, 0.75, 1], ["0", "1/3", "1", "3", "∞"])
        ax.label_outer()
    figure.colorbar(bands, ax=axes, label="error against Navier-Stokes, % (black line: 5 %)")
    figure.savefig(path, dpi=100, metadata={"Software": None})
