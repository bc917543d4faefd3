// The assumptions behind the closures, as data, and their check in one cell.
#pragma once

#include <array>
#include <limits>

#include "droplet.hpp"

namespace dropflow {

/// Indices into validity_ranges and ValidityNumbers.
namespace condition {
enum Index : std::size_t {
    reynolds,
    first_moment,
    second_moment,
    fraction,
    capillary,
    weber,
    shear,
    curvature,
    strouhal,
    fluctuation,
    count
};
} // namespace condition

/// An assumption holds while its number is at most the limit.
struct ValidityRange {
    std::string_view name, number;
    double limit;
    std::string_view advice;
};

/// The limits on Re are the resolved law's; validity_limits() has those of the others.
inline constexpr ValidityRange validity_ranges[condition::count] = {
    {"reynolds", "Re", resolved_data::highest_reynolds, "drag over 5 % off: use drag resolved"},
    {"first_moment", "Re", resolved_data::highest_reynolds, "M over 5 % off: use drag resolved"},
    {"second_moment", "Re", resolved_data::highest_reynolds, "K over 5 % off: use drag resolved"},
    {"fraction", "phi", 0.05, "not dilute: use a hindered drag law"},
    {"capillary", "Ca", 0.1, "droplets deform: use a law for their shape"},
    {"weber", "We", 0.25, "droplets flatten: use a law for their shape"},
    {"shear", "Re_E^(1/2)/Re", 0.3, "shear inertia matters: add a lift force"},
    {"curvature", "Re_Q^(1/3)/Re", 0.3, "trust the viscous terms only"},
    {"strouhal", "St/Re", 0.3, "unsteady: add history and added-mass forces"},
    {"fluctuation", "sigma/|U_r|", 0.3, "use averaging gaussian"},
};

/// The limits that apply to one suspension and model. Those on Re are where drag, M and K are 5 %
/// off the Navier-Stokes solutions.
inline std::array<double, condition::count> validity_limits(const Suspension& s, DragLaw law,
                                                            Averaging averaging) {
    std::array<double, condition::count> limits{};
    for (std::size_t i = 0; i < condition::count; ++i) {
        limits[i] = validity_ranges[i].limit;
    }
    const auto take = [&](Closure drag, Closure second_moment) {
        limits[condition::reynolds] = reynolds_limit(drag, s.solidity);
        limits[condition::first_moment] = reynolds_limit(Closure::first_moment, s.solidity);
        limits[condition::second_moment] = reynolds_limit(second_moment, s.solidity);
    };
    if (law == DragLaw::stokes) {
        take(Closure::stokes_drag, Closure::stokes_drag);
    } else if (law == DragLaw::oseen) {
        take(Closure::oseen_drag, Closure::oseen_second_moment);
    } else if (law == DragLaw::finite_re) {
        take(Closure::finite_re_drag, Closure::scaled_second_moment);
    }
    if (law == DragLaw::stokes || averaging == Averaging::gaussian) {
        limits[condition::fluctuation] = std::numeric_limits<double>::infinity();
    }
    return limits;
}

/// What to do about a broken condition, given the law in use.
constexpr std::string_view validity_advice(std::size_t i, DragLaw law) {
    if (law == DragLaw::resolved && i <= condition::second_moment) {
        return i == condition::reynolds ? "past the fits: the drag is extrapolated"
                                        : "past the fits: held at its coefficients for Re = 50";
    }
    return validity_ranges[i].advice;
}

/// What is known of one cell. A member left at its default breaks nothing.
struct CellState {
    double phi = 0.0;
    Vec u_r{};
    Sym covariance{};
    Mat grad_u{};
    Vec lap_u{};
    double surface_tension = std::numeric_limits<double>::infinity();
    double time_scale = std::numeric_limits<double>::infinity();
};

using ValidityNumbers = std::array<double, condition::count>;

/// Re, Ca, We and St are on the radius and the r.m.s. slip. Re_E = ρ_f a² |∇U|/μ_f, with the
/// Frobenius norm; Re_Q = ρ_f a³ |∇²U|/μ_f; σ² = tr C/3.
inline ValidityNumbers validity_numbers(const Suspension& s, const CellState& cell) {
    const auto ratio = [](double a, double b) {
        return a <= 0.0 ? 0.0 : b > 1e-200 ? a / b : std::numeric_limits<double>::infinity();
    };
    const Mat& g = cell.grad_u;
    const double speed = rms_speed(cell.u_r, cell.covariance), re = s.reynolds_per_speed * speed;
    const double time = s.reynolds_per_speed * s.radius; // of diffusion across a
    const double re_e = time * sqrt(dot(g.x, g.x) + dot(g.y, g.y) + dot(g.z, g.z));
    const double re_q = time * s.radius * norm(cell.lap_u);
    return {re,
            re,
            re,
            cell.phi,
            s.mu_f * speed / cell.surface_tension,
            weber(s, speed, cell.surface_tension),
            ratio(sqrt(re_e), re),
            ratio(std::cbrt(re_q), re),
            ratio(s.radius / cell.time_scale, speed * re),
            ratio(sqrt(larger(trace(cell.covariance), 0.0) / 3.0), norm(cell.u_r))};
}

/// Bit i is set if the cell breaks validity_ranges[i].
inline unsigned broken_conditions(const Suspension& s, DragLaw law, Averaging averaging,
                                  const CellState& cell) {
    const auto numbers = validity_numbers(s, cell);
    const auto limits = validity_limits(s, law, averaging);
    unsigned broken = 0;
    for (std::size_t i = 0; i < condition::count; ++i) {
        broken |= numbers[i] > limits[i] ? 1u << i : 0u;
    }
    return broken;
}

} // namespace dropflow
