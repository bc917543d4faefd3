"""The plugin's source terms for a made-up 3-D flow, against the equations differenced finely."""

import functools

import numpy as np
import pytest
from plugin.box import mixture_velocity
from plugin.lattice import periodic_mesh, skew

import dropflow as df

pytestmark = pytest.mark.openfoam

# Scaled so that every term is of a like size; the droplets are far smaller than a cell.
S = df.Suspension(radius=1e-4, rho_f=30, rho_p=20, mu_f=1, mu_p=3)
TERMS = (
    "mixtureViscosity",
    "faxen",
    "viscousStresslet",
    "inertialStresslet",
    "secondMoment",
    "particleStress",
    "fluidStress",
)
VARIANCES = "dropletVariance { type sedimentation; } fluidVariance { type potentialFlow; }"
mesh = functools.cache(periodic_mesh)


def phi(points):
    x, y, z = 2 * np.pi * points.T
    return 0.1 + 0.04 * np.sin(x + 1) * np.cos(y) + 0.02 * np.sin(z)


def velocity(points):
    """The Arnold-Beltrami-Childress flow, which has no divergence."""
    x, y, z = 2 * np.pi * points.T
    parts = [np.sin(z) + 0.4 * np.cos(y), 0.7 * np.sin(x) + np.cos(z), 0.4 * np.sin(y) + np.cos(x)]
    return 0.1 * np.column_stack(parts)


def slip(points):
    x, y, z = 2 * np.pi * points.T
    return np.column_stack([0.3 * np.cos(x + y), 0.2 + 0.3 * np.sin(z), 1 + 0.3 * np.sin(x - z)])


def gradient(function, points, step=1e-4):
    """Central differences; axis 1 is the direction."""
    return np.stack(
        [(function(points + e) - function(points - e)) / (2 * step) for e in step * np.eye(3)], 1
    )


def divergence(function, points):
    """Over the last index."""
    return np.einsum("nk...k->n...", gradient(function, points))


def exact(points, on, s, drag):
    """The fields that the plugin writes, from the kernel's closures."""
    variance = "sedimentation" if {"particleStress", "fluidStress"} & on else None

    def flux(x):
        return df.slip_flux(s, phi(x), slip(x), covariance=variance, drag=drag)

    def second_moment(x):
        reynolds = df.reynolds(s, slip(x), variance and df.covariance(variance, phi(x), slip(x)))
        return ("secondMoment" in on) * df.second_moment(s, flux(x), drag=drag, reynolds=reynolds)

    def fluid_stress(x):
        viscous = df.first_moment(s, phi(x), 0 * slip(x), gradient(velocity, x))
        inertial = df.first_moment(s, phi(x), slip(x), covariance=variance, drag=drag)
        agitation = df.fluid_covariance("potential_flow", phi(x), slip(x))
        return (
            ("viscousStresslet" in on) * viscous
            + ("inertialStresslet" in on) * inertial
            - ("fluidStress" in on) * s.rho_f * (1 - phi(x))[:, None, None] * agitation
            + divergence(second_moment, x)
        )

    def droplet_stress(x):
        return ("particleStress" in on) * df.particle_stress(s, phi(x), "sedimentation", slip(x))

    fraction = phi(points)[:, None]
    laplacian = -4 * np.pi**2 * velocity(points)
    viscous = ("mixtureViscosity" in on) * s.mu_f * laplacian
    faxen = ("faxen" in on) * s.mu_f * s.c2 * fraction * laplacian
    return {
        "dropflowSource.water": (1 - fraction) * viscous - faxen + divergence(fluid_stress, points),
        "dropflowSource.oil": fraction * viscous + faxen + divergence(droplet_stress, points),
        "dropflowSigmaF": fluid_stress(points),
        "dropflowDivK": divergence(second_moment, points),
        "dropflowF": s.mu_f * s.c1 * flux(points) / s.radius**2 + faxen,
        "dropflowRe": df.reynolds(s, slip(points)),
    }


def prepare(box, files, on=TERMS, s=S, drag="oseen"):
    box.suspension = s
    variances = VARIANCES if {"particleStress", "fluidStress"} & set(on) else ""
    box.drag = f"type dropflow; law {drag}; {variances}"
    box.stress = " ".join(f"{term} {int(term in on)};" for term in TERMS)
    x = box.mesh(files).read().centres
    fraction = phi(x)[:, None]
    return box.fill(
        phi(x), velocity(x) - slip(x), velocity(x) + fraction / (1 - fraction) * slip(x)
    )


def errors(box, files, on=TERMS, s=S, drag="oseen"):
    """The largest error of each field that is not zero, over its largest value."""
    fields = prepare(box, files, on, s, drag).evaluate()
    sample = slice(None, None, 1 + len(fields.volumes) // 3000)
    found = {}
    for name, values in exact(fields.centres[sample], set(on), s, drag).items():
        if values.any():
            found[name] = np.abs(fields[name][sample] - values).max() / np.abs(values).max()
        else:
            assert np.abs(fields[name]).max() < 1e-12, name
    return found


def assert_converges(box, kind, n, distort, order, largest, **model):
    coarse, fine = (errors(box.but(f"n{m}"), mesh(kind, m, distort), **model) for m in (n, 2 * n))
    print(kind, n, {name: (f"{coarse[name]:.2g}", f"{fine[name]:.2g}") for name in fine})
    for name in fine:
        assert fine[name] < largest, name
        assert fine[name] < 1e-8 or np.log2(coarse[name] / fine[name]) > order, name


@pytest.mark.parametrize(
    ("kind", "n", "distort"),
    [("cubes", 16, None), ("cubes", 16, skew), ("octahedra", 12, None), ("octahedra", 12, skew)],
)
def test_all_terms_converge_at_second_order(box, kind, n, distort):
    assert_converges(box, kind, n, distort, order=1.8, largest=0.05)


@pytest.mark.parametrize("term", TERMS)
def test_each_term_converges_alone(box, term):
    assert_converges(box, "cubes", 12, None, order=1.7, largest=0.1, on=[term])


def test_the_resolved_law_has_its_own_second_moment(box):
    s = df.Suspension(radius=1e-4, rho_f=2e5, rho_p=1e5, mu_f=1, mu_p=3)  # Re = 20
    model = {"on": ["secondMoment"], "s": s, "drag": "resolved"}
    assert_converges(box, "cubes", 12, None, order=1.7, largest=0.1, **model)


@pytest.mark.parametrize("kind", ["cubes", "octahedra"])
def test_forces_between_the_phases_cancel_to_round_off(box, kind):
    files = mesh(kind, 6, skew)
    alone = prepare(box.but("faxen"), files, ["faxen"]).evaluate()
    on_oil = alone["dropflowSource.oil"]
    assert np.abs(on_oil + alone["dropflowSource.water"]).max() < 1e-14 * np.abs(on_oil).max()

    fields = prepare(box, files).evaluate()
    forces = fields.volumes[:, None] * (
        fields["dropflowSource.oil"] + fields["dropflowSource.water"]
    )
    assert np.abs(forces.sum(0)).max() < 1e-13 * np.abs(forces).sum()


@pytest.mark.parametrize(
    ("laplacian", "face_momentum"),
    [
        ("Gauss linear corrected", False),
        ("Gauss linear corrected", True),
        ("Gauss linear uncorrected", False),
        ("Gauss linear limited corrected 0.2", False),
    ],
)
def test_the_solvers_own_droplet_viscosity_is_cancelled(box, laplacian, face_momentum):
    results = []
    for mu_p in (0.01, 1e4):
        run = box.but(f"mu{mu_p}", laplacian=laplacian, face_momentum=face_momentum, steps=3)
        s = df.Suspension(radius=0.01, rho_f=30, rho_p=20, mu_f=1, mu_p=mu_p)
        prepare(run, mesh("octahedra", 4, skew), s=s)
        run.drag += "viscosityRatio 3;"
        run.run()
        results.append(run.read())
    assert np.abs(mixture_velocity(results[0])).max() > 0.05
    np.testing.assert_allclose(results[0]["U.oil"], results[1]["U.oil"], atol=1e-9)
