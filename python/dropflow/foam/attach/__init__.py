"""Add dropflow's closures to a twoPhaseEulerFoam case, and take them out again."""

from dropflow.foam.attach.commands import Outcome, attach, detach

__all__ = ["Outcome", "attach", "detach"]
