// The switches of dropflowStress.
#ifndef dropflowTerms_H
#define dropflowTerms_H

#include "dropflowInput.H"

namespace Foam::droplets {

struct Terms {
    bool mixtureViscosity, faxen, viscousStresslet, inertialStresslet, secondMoment, particleStress,
        fluidStress;
};

inline constexpr kernel::Named<bool Terms::*> termSwitches[] = {
    {"mixtureViscosity", &Terms::mixtureViscosity},
    {"faxen", &Terms::faxen},
    {"viscousStresslet", &Terms::viscousStresslet},
    {"inertialStresslet", &Terms::inertialStresslet},
    {"secondMoment", &Terms::secondMoment},
    {"particleStress", &Terms::particleStress},
    {"fluidStress", &Terms::fluidStress},
};

} // namespace Foam::droplets

#endif
