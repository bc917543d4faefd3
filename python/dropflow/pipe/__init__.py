"""Developed flow of a suspension in a vertical pipe or channel. None of it needs OpenFOAM."""

from dropflow.pipe.convection import IntrinsicConvection, intrinsic_convection
from dropflow.pipe.flow import PipeFlow
from dropflow.pipe.fraction import LiftInput, RadialBalance
from dropflow.pipe.solver import solve

__all__ = [
    "IntrinsicConvection",
    "LiftInput",
    "PipeFlow",
    "RadialBalance",
    "intrinsic_convection",
    "solve",
]
