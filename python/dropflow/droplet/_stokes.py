"""Stokes flows in and around the unit sphere, from Lamb's general solution."""

import math
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from dropflow.droplet._algebra import IDENTITY, INVERSE_RADIUS, POSITION, Field, integral, product
from dropflow.droplet._inputs import Array

_LEVI_CIVITA = np.cross(np.eye(3)[:, None], np.eye(3))


def twice_strain(velocity: Field) -> Field:
    """∇u + ∇uᵀ."""
    gradient = velocity.gradient()
    return gradient + gradient.rearranged("ij->ji")


@dataclass(frozen=True)
class Motion:
    """The flow of one fluid. Pressure and stress are in units of μ_f U/a for either fluid."""

    velocity: Field
    pressure: Field
    weighted_velocity: Field | None = None  # λu in the droplet, where it stays finite as λ → ∞

    @cached_property
    def stress(self) -> Field:
        viscous = twice_strain(self.weighted_velocity or self.velocity)
        return viscous - product(",ij->ij", self.pressure, IDENTITY)

    @cached_property
    def traction(self) -> Field:
        """σ·n, on the surface."""
        return product("ij,j->i", self.stress, POSITION)


@dataclass(frozen=True)
class Solution:
    """The flow is `ambient` + `outside` around the droplet, and `inside` within it."""

    ambient: Motion
    outside: Motion
    inside: Motion


def ambient_flow(slip: Array, grad_u: Array, hess_u: Array) -> Motion:
    """w_r = slip + r·∇U + ½ rr:∇∇U, with the pressure r·∇²U that drives it."""
    mean_gradient = Field.constant(grad_u) + product("j,ijk->ik", POSITION, hess_u / 2)
    velocity = Field.constant(slip) + product("i,ik->k", POSITION, mean_gradient)
    return Motion(velocity, product("k,k->", POSITION, np.einsum("...iik->...k", hess_u)))


def uniform_flow(velocity: Array) -> Motion:
    return Motion(Field.constant(velocity), Field.constant(0))


def source(strength: Array) -> Motion:
    """u = −Q ∇(1/r)/4π."""
    velocity = product("i,->i", INVERSE_RADIUS.gradient(), strength / (-4 * np.pi))
    return Motion(velocity, Field.constant(np.zeros_like(strength)))


def dipole(strength: Array) -> Motion:
    """u = −Q·∇∇(1/r)/4π."""
    velocity = product("ij,j->i", INVERSE_RADIUS.gradient().gradient(), strength / (-4 * np.pi))
    return Motion(velocity, Field.constant(np.zeros(strength.shape[:-1])))


def stokeslet(force: Array) -> Motion:
    """u = (δ + nn)·F/(8πr) and p = n·F/(4πr²), for a force F on the fluid."""
    pressure = product("i,i->", POSITION, force / (4 * np.pi)) * Field.radial({-3: 1})
    along_force = Field.constant(force / (8 * np.pi)) * INVERSE_RADIUS
    return Motion(along_force + product(",i->i", pressure, POSITION) * 0.5, pressure)


@cache
def _decaying_harmonics(degree: int) -> Field:
    """Y/rˡ⁺¹ for the 2l + 1 orthonormal surface harmonics Y of degree l."""
    if degree == 0:
        return product(",m->m", INVERSE_RADIUS, np.array([1 / math.sqrt(4 * math.pi)]))
    derivatives = _decaying_harmonics(degree - 1).gradient()
    coefficients = derivatives.coefficients.reshape(len(derivatives.powers), -1)
    candidates = Field(derivatives.powers, coefficients)
    norms, vectors = np.linalg.eigh(integral("surface", "a,b->ab", candidates, candidates))
    largest = slice(-(2 * degree + 1), None)
    return product("a,am->m", candidates, vectors[:, largest] / np.sqrt(norms[largest]))


@dataclass(frozen=True)
class _Modes:
    """Lamb's modes of the solid harmonics H = rᵏY, and their values at r = 1."""

    potential: Field  # u = kY n + ∇_s Y, shear stress 2(k − 1) ∇_s Y
    circulation: Field  # u = ∇_s Y, shear stress (2k + 1) ∇_s Y
    pressure: Field  # of the circulation; the other modes have none
    swirl: Field  # u = n × ∇_s Y, shear stress (k − 1) n × ∇_s Y


@cache
def _modes(k: int) -> _Modes:
    if k < 0:
        harmonics = _decaying_harmonics(-k - 1)
    else:
        harmonics = _decaying_harmonics(k) * Field.radial({2 * k + 1: 1})
    gradient = harmonics.gradient()
    # ½ ((k + 3) r² − (k + 1)) ∇H − kH r
    circulation = gradient * Field.radial({2: (k + 3) / 2, 0: -(k + 1) / 2})
    circulation -= product("m,i->mi", harmonics, POSITION) * k
    swirl = product("mk,ik->mi", gradient, product("j,ijk->ik", POSITION, _LEVI_CIVITA))
    return _Modes(gradient, circulation, harmonics * ((2 * k + 3) * (k + 1)), swirl)


def solve(viscosity_ratio: float, ambient: Motion, stress_jump: Field, degree: int) -> Solution:
    """The flow past a droplet at rest, made of harmonics up to `degree`.

    At r = 1 the velocity is continuous and tangential, and the shear stress outside exceeds
    that inside by `stress_jump`.
    """
    # The shares 1/L and λ/L keep everything finite at λ = ∞.
    fluid_share = 1 / (1 + viscosity_ratio)
    droplet_share = viscosity_ratio * fluid_share if fluid_share else 1.0
    load = ambient.traction - stress_jump
    outer_velocity = inner_velocity = weighted_velocity = ambient.velocity * 0
    outer_pressure = inner_pressure = ambient.pressure * 0

    def amplitude(field: Field, modes: Field) -> Array:
        norms = integral("surface", "mi,mi->m", modes, modes)
        return integral("surface", "i,mi->m", field, modes) / norms

    def combine(modes: Field, amplitudes: Array) -> Field:
        return product("mi,m->i", modes, amplitudes)

    for k in range(1, degree + 1):
        inner, outer = _modes(k), _modes(-k - 1)

        # A potential flow cancels the normal velocity.
        potential = amplitude(ambient.velocity, inner.potential - inner.circulation) * k / (k + 1)
        speed = amplitude(ambient.velocity, inner.circulation) + potential
        shear = amplitude(load, inner.circulation) - 2 * (k + 2) * potential
        # Circulations on both sides balance the shear stress; the surface then moves at drive/L.
        drive = speed + shear / (2 * k + 1)
        circulation = fluid_share * drive - speed
        outer_velocity += combine(outer.potential, potential)
        outer_velocity += combine(outer.circulation, circulation)
        outer_pressure += product("m,m->", outer.pressure, circulation)
        inner_velocity += combine(inner.circulation, fluid_share * drive)
        weighted_velocity += combine(inner.circulation, droplet_share * drive)
        inner_pressure += product("m,m->", inner.pressure, droplet_share * drive)

        # The surface swirls at drive/(k + 2 + λ(k − 1)); k = 1 is a rigid rotation, without stress.
        speed = amplitude(ambient.velocity, inner.swirl)
        drive = (k + 2) * speed + amplitude(load, inner.swirl)
        if k == 1:
            swirl = drive / 3
        else:
            drive /= fluid_share * (k + 2) + droplet_share * (k - 1)
            swirl = fluid_share * drive
            weighted_velocity += combine(inner.swirl, droplet_share * drive)
        outer_velocity += combine(outer.swirl, swirl - speed)
        inner_velocity += combine(inner.swirl, swirl)

    inside = Motion(inner_velocity, inner_pressure, weighted_velocity)
    return Solution(ambient, Motion(outer_velocity, outer_pressure), inside)


def translation(viscosity_ratio: float, slip: Array) -> Solution:
    """Hadamard and Rybczynski's flow."""
    return solve(viscosity_ratio, uniform_flow(slip), POSITION * 0, degree=1)


def force_on_fluid(motion: Motion) -> Array:
    """−∮ σ·n dS: the strength of the Stokeslet that a flow outside the sphere decays to."""
    return -integral("surface", "i,->i", motion.traction, Field.constant(1))
