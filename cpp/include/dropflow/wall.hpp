// The edge of the clear layer at a wall, where φ steps to zero, and the wall function.
#pragma once

#include "stress.hpp"

namespace dropflow {

/// n points from the core to the clear layer, and [x] = x_layer − x_core.
template <class T> struct WallJump {
    Vector<T> velocity;          ///< [U]; in the paper's closure −c2 (W − W_n n)
    T surface_pressure;          ///< P_S; μ_f (2 c2 − c3) W_n
    Symmetric<T> surface_stress; ///< S; γ (δ − nn), with γ = −2 μ_f c2 W_n
};

/// The step leaves on its surface the stress S = −P_S δ + μ_f ([U] n + n [U]) − K·n.
/// A surface carries no stress across itself, and S·n = 0 gives both [U] and P_S.
template <class T>
WallJump<T> wall_jump(const Suspension& s, const SecondMoment<T>& k, const Vector<T>& n) {
    const Symmetric<T> kn = dot(k, n);
    const Vector<T> knn = dot(kn, n), velocity = tangential(knn, n);
    const T normal = dot(knn, n);
    return {velocity, -s.mu_f * normal,
            s.mu_f * plus_identity(plus_transpose(outer(velocity, n)) - kn, normal)};
}

/// On a mesh coarser than a: U_∥(wall) = flux · W_∥ + length · ∂_y U_∥, with h = 1 in W and y the
/// distance from the wall.
template <class T> struct WallSlip {
    T flux;   ///< c1/2 + c2
    T length; ///< a φ cM
};

template <class T>
WallSlip<T> wall_slip(const Suspension& s, DragLaw law, const T& phi, const T& re) {
    return {0.5 * s.c1 + moment_coefficients(s, law, re).c2, s.radius * s.cM * phi};
}

} // namespace dropflow
