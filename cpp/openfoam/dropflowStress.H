/*
Class
    Foam::fv::dropflowStress

Description
    With the dropflow drag model, turns the momentum equations of twoPhaseEulerFoam into those of
    Fintzi and Pierson: the mixture's viscous stress, the Faxén force, the first and second moments
    of the force on a droplet, and the stresses of the velocity variances.

Usage
    In constant/fvOptions; all entries but the type are optional:

    dropflow
    {
        type                dropflowStress;
        mixtureViscosity    on;
        faxen               on;
        viscousStresslet    on;
        inertialStresslet   on;
        secondMoment        on;
        particleStress      on;
        fluidStress         on;
        wallTreatment       function;   // resolved, none
        writeFields         off;
    }
*/
#ifndef dropflowStress_H
#define dropflowStress_H

#include "dropflowPhaseStress.H"
#include "dropflowReport.H"

#include "fvOption.H"

namespace Foam::fv {

class dropflowStress : public option {
    twoPhaseSystem& fluid_;
    const dragModels::dropflowDrag& drag_;
    const word wallTreatment_;
    droplets::Terms terms_{};
    bool writeFields_ = false;

    const droplets::Faces faces_;
    autoPtr<droplets::Layer> layer_;
    autoPtr<droplets::Forces> forces_;

    //- For the first and the second phase; unset where there is nothing to cancel
    autoPtr<droplets::PhaseStress> phaseStress_[2];
    scalarField dropletCoefficients_;

    //- The solver's g·x, and its value without our part
    volScalarField& gh_;
    const volScalarField plainGh_;

    const droplets::OnWrite onWrite_;

    const phaseModel& phase(label i) const { return i == 0 ? fluid_.phase1() : fluid_.phase2(); }
    const dragModels::dropflowDrag& findDrag() const;
    void checkWalls() const;
    void readSwitches();
    void shiftPressure();
    void report(bool withFields);

public:
    TypeName("dropflowStress");

    dropflowStress(const word& name, const word& modelType, const dictionary& dict,
                   const fvMesh& mesh);

    using option::addSup;

    //- Adds no mass: this is the first call after the solver has moved the phase fractions
    void addSup(const volScalarField& alpha, fvMatrix<scalar>& eqn, const label fieldi) override;

    void addSup(const volScalarField& alpha, const volScalarField& rho, fvMatrix<vector>& eqn,
                const label fieldi) override;

    bool read(const dictionary& dict) override;
};

} // namespace Foam::fv

#endif
