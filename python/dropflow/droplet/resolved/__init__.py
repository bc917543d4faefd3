"""Steady Navier-Stokes flow in and around one spherical droplet; see docs/finite-reynolds.md."""

from dropflow.droplet.resolved._resolve import ResolvedFlow, resolve

__all__ = ["ResolvedFlow", "resolve"]
