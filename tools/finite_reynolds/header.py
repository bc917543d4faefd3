"""Writes the fits and the limits of validity as a C++ header."""

from fits import ROOT_SCALE, Fits
from solves import REYNOLDS, Array


def _array(name: str, table: Array, digits: int, per_line: int) -> str:
    def row(values: Array) -> str:
        cells = [f"{value:.{digits}g}" for value in values]
        lines = [", ".join(cells[i : i + per_line]) for i in range(0, len(cells), per_line)]
        return "    {" + ",\n     ".join(lines) + "},\n"

    rows, columns = table.shape
    return f"inline constexpr double {name}[{rows}][{columns}] = {{\n{''.join(map(row, table))}}};"


def header(fits: Fits, limits: Array) -> str:
    polynomials = "\n".join(
        _array(name, table, *((16, 3) if name == "drag" else (7, 5)))
        for name, table in fits.tables.items()
    )
    return f"""\
// Written by `python tools/finite_reynolds`; do not edit. resolved.hpp gives the formulas.
#pragma once

// clang-format off
namespace dropflow::resolved_data {{

inline constexpr double highest_reynolds = {REYNOLDS[-1]:.1f};
inline constexpr double root_scale = {ROOT_SCALE};

// Polynomials: [power of t or y][power of the solidity].
{polynomials}

// Re at an error of 5 %: [Closure][solidity, in even steps from 0 to 1].
{_array("reynolds_limits", limits, 3, 11)}

}} // namespace dropflow::resolved_data
// clang-format on
"""
