"""A phase's density, viscosity and diameter, as the solver computes them from its dictionaries."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.polynomial import polyval

from dropflow.errors import InputError
from dropflow.post.arrays import Floats
from dropflow.post.dictionary import Dictionary, read_dictionary
from dropflow.post.scanner import find_file
from dropflow.post.snapshot import Snapshot

Property = float | Floats

_GAS_CONSTANT = 8314.47  # J/(kmol K)


class Phase:
    """Each property is a number, or one per cell where it follows pressure or temperature."""

    def __init__(self, snapshot: Snapshot, name: str) -> None:
        self.snapshot, self.name = snapshot, name

    def _dictionary(self, name: str) -> Dictionary:
        return read_dictionary(self.snapshot.case / "constant" / name, self.snapshot.case)

    def _thermo(self, part: str, laws: dict[str, Callable[[Dictionary], Property]]) -> Property:
        thermo = self._dictionary(f"thermophysicalProperties.{self.name}")
        kinds = thermo.section("thermoType")
        if kinds["mixture"] != "pureMixture" or kinds.get(part) not in laws:
            raise InputError(f"{thermo.where}: cannot evaluate its {kinds['mixture']} {part}.")
        mixture = thermo.section("mixture")
        return laws[kinds[part]](mixture.section(part) if part in mixture else mixture)

    @property
    def _p(self) -> Floats:
        return self.snapshot["p"]

    @property
    def _t(self) -> Floats:
        return self.snapshot[f"T.{self.name}"]

    def _gas_density(self, pressure: Property) -> Floats:
        mixture = self._dictionary(f"thermophysicalProperties.{self.name}").section("mixture")
        return pressure * mixture.section("specie").number("molWeight") / (_GAS_CONSTANT * self._t)

    def _polynomial(self, coefficients: Dictionary, name: str) -> Floats:
        return np.asarray(polyval(self._t, coefficients.items(f"{name}Coeffs<8>")))

    def _inverse_polynomial(self, coefficients: Dictionary) -> Floats:
        c, p, t = np.array(coefficients.items("C")), self._p, self._t
        return np.asarray(1 / (c[0] + c[1] * t + c[2] * t**2 - c[3] * p - c[4] * p * t))

    def density(self) -> Property:
        if (stored := f"thermo:rho.{self.name}") in self.snapshot:
            return self.snapshot[stored]
        return self._thermo(
            "equationOfState",
            {
                "rhoConst": lambda c: c.number("rho"),
                "perfectGas": lambda c: self._gas_density(self._p),
                "incompressiblePerfectGas": lambda c: self._gas_density(c.number("pRef")),
                "perfectFluid": lambda c: c.number("rho0") + self._p / (c.number("R") * self._t),
                "Boussinesq": lambda c: (
                    c.number("rho0") * (1 - c.number("beta") * (self._t - c.number("T0")))
                ),
                "adiabaticPerfectFluid": lambda c: (
                    c.number("rho0")
                    * ((self._p + c.number("B")) / (c.number("p0") + c.number("B")))
                    ** (1 / c.number("gamma"))
                ),
                "icoPolynomial": lambda c: self._polynomial(c, "rho"),
                "rPolynomial": self._inverse_polynomial,
            },
        )

    def viscosity(self) -> Property:
        """Infinite for a granular phase, whatever its thermophysical model says."""
        if self._is_granular():
            return np.inf
        return self._thermo(
            "transport",
            {
                "const": lambda c: c.number("mu"),
                "sutherland": lambda c: c.number("As") * self._t**1.5 / (self._t + c.number("Ts")),
                "polynomial": lambda c: self._polynomial(c, "mu"),
            },
        )

    def _is_granular(self) -> bool:
        name = f"turbulenceProperties.{self.name}"
        if not find_file(self.snapshot.case / "constant" / name):
            return False
        turbulence = self._dictionary(name)
        if turbulence.get("simulationType") != "RAS":
            return False
        return turbulence.section("RAS").get("RASModel") in ("kineticTheory", "phasePressure")

    def diameter(self) -> Property:
        entries = self._dictionary("phaseProperties").section(self.name)
        model = entries["diameterModel"]
        coefficients = entries.get(f"{model}Coeffs", entries)
        if model == "constant":
            return float(coefficients.number("d"))
        if model == "isothermal":
            return np.asarray(
                coefficients.number("d0") * np.cbrt(coefficients.number("p0") / self._p)
            )
        return self.snapshot[f"d.{self.name}"]  # IATE and population balances write it
