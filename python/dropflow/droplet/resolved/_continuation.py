"""The grids for given parameters, and the path from creeping flow to their solution."""

import math
from dataclasses import replace

import numpy as np

from dropflow.droplet.resolved._exterior import Exterior
from dropflow.droplet.resolved._interior import Interior
from dropflow.droplet.resolved._system import Parameters, Solution, newton

# Values of `level`, which grows with the number of nodes in every direction.
COARSE, MEDIUM, FINE = -2, 0, 1

_ON_THE_WAY = 1e-3  # Newton's tolerance along the path
_CONVERGED = 1e-8
_REYNOLDS_STEPS = (4.0, 15.0, 30.0)
_EASY_INTERIOR = 200.0  # an internal Reynolds number that needs no steps of its own


def outer_radius(reynolds: float) -> float:
    """Far from the droplet, and several times the Oseen length 1/Re."""
    return 60 + 8 / reynolds


def grids(parameters: Parameters, level: int, radius: float) -> tuple[Exterior, Interior]:
    """Grids that follow the boundary layers on both sides, and the wake."""
    reynolds, layer = parameters.reynolds, math.cbrt(parameters.internal_reynolds)
    modes = min(10 + round(math.sqrt(reynolds) + layer / 2), 24) + level
    angular = max(17 + round(1.6 * math.sqrt(reynolds)) + 3 * level, modes + 4)
    exterior = Exterior(34 + 4 * level, angular, radius, 1 + math.sqrt(reynolds * radius))
    return exterior, Interior(5 + round(0.85 * layer) + max(level, 0), modes)


def advance(
    guess: Solution,
    parameters: Parameters,
    level: int,
    radius: float,
    tolerance: float = _CONVERGED,
) -> Solution:
    """The solution for `parameters` on the grids of `level`, from one that is near it."""
    return newton(guess.on(*grids(parameters, level, radius)), parameters, tolerance)


def coarse_solution(target: Parameters, radius: float) -> Solution:
    """Raise first the Reynolds number and then, by doubling, the internal one."""
    doublings = math.ceil(math.log2(max(target.internal_reynolds / _EASY_INTERIOR, 1)))
    easy = replace(target, internal_reynolds=target.internal_reynolds / 2**doublings)
    exterior, interior = grids(easy, COARSE, radius)
    solution = Solution(
        exterior, interior, easy, np.zeros(exterior.shape), np.zeros(interior.shape)
    )
    fractions = [step / easy.reynolds for step in _REYNOLDS_STEPS if step < easy.reynolds]
    for f in (0.0, *fractions, 1.0):
        on_the_way = Parameters(f * easy.reynolds, easy.mobility, f * easy.internal_reynolds)
        solution = newton(solution, on_the_way, _ON_THE_WAY)
    for doubling in range(1, doublings + 1):
        on_the_way = replace(easy, internal_reynolds=easy.internal_reynolds * 2**doubling)
        solution = advance(solution, on_the_way, COARSE, radius, _ON_THE_WAY)
    return solution
