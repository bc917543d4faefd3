// Algebraic models of the velocity covariances, which the paper leaves open.
#pragma once

#include "options.hpp"
#include "tensor.hpp"

namespace dropflow {

/// φⁿ (k1 U_r U_r + k2 |U_r|² δ). It stands for C of the droplets, or for (1 − φ) C_f of the fluid.
struct VarianceModel {
    double k1 = 0.0, k2 = 0.0, exponent = 0.0;

    /// Whether the variances along and across the slip are non-negative, and finite at φ = 0.
    constexpr bool realizable() const { return k2 >= 0.0 && k1 + k2 >= 0.0 && exponent >= 0.0; }
};

inline constexpr Named<VarianceModel> variance_presets[] = {
    // σ∥ = 2 φ^⅓ |U_r| (Segrè, Herbolzheimer and Chaikin 1997), and σ⊥ taken as half of it.
    {"sedimentation", {3.0, 1.0, 2.0 / 3.0}},
    // The fluid around spheres in potential flow.
    {"potential_flow", {1.0 / 20.0, 3.0 / 20.0, 1.0}},
};

/// C
template <class T>
Symmetric<T> covariance(const VarianceModel& model, const T& phi, const Vector<T>& u_r) {
    const T weight = model.exponent == 0.0   ? T(1.0)
                     : model.exponent == 1.0 ? phi
                                             : pow(larger(phi, T(0.0)), model.exponent);
    return plus_identity((model.k1 * weight) * outer(u_r), model.k2 * weight * dot(u_r, u_r));
}

/// C_f; zero where there is no fluid.
template <class T>
Symmetric<T> fluid_covariance(const VarianceModel& model, const T& phi, const Vector<T>& u_r) {
    return inverse_or_zero(1.0 - phi) * covariance(model, phi, u_r);
}

} // namespace dropflow
