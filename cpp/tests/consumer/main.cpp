#include <cstdio>

#include <dropflow/dropflow.hpp>

int main() {
    const dropflow::Suspension s(1e-3, 1000, 0, 0.1, 0); // a, ρ_f, ρ_p, μ_f, μ_p
    const dropflow::Vec u_r{0, 0, 0.01};
    const auto u_ro = effective_slip(s, dropflow::DragLaw::oseen, u_r);
    std::printf("%g\n", drag_force(s, slip_flux(0.01, 1.0, u_ro)).z);
}
