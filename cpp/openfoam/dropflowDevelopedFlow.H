/*
Class
    Foam::fv::dropflowDevelopedFlow

Description
    Drives a periodic flow to its steady state, and stops the solver there.

    The solver's gravity cannot be periodic, so the droplets' excess weight acts as a source, with
    the uniform pressure gradient that gives the mean velocity. And since the solver makes only one
    Jacobi sweep of its momentum matrices, their sum is solved here for the axial velocity that both
    phases lack. That correction vanishes in the steady state.

    φ is prescribed, so a force between the phases holds the droplets in their place across the
    flow, as the lift force does in the paper.

Usage
    In constant/fvOptions, with constant/g set to zero:

    drive
    {
        type            dropflowDevelopedFlow;
        direction       (0 0 1);
        gravity         (0 0 -9.81);
        meanVelocity    0;
        tolerance       1e-7;
    }
*/
#ifndef dropflowDevelopedFlow_H
#define dropflowDevelopedFlow_H

#include "dropflowInput.H"

#include "fvOption.H"

namespace Foam::fv {

class dropflowDevelopedFlow : public option {
    twoPhaseSystem& fluid_;
    vector direction_;
    scalar gravity_, meanVelocity_, tolerance_;

    //- The phase that fills most of the volume; the pressure leaves out its hydrostatic gradient
    label continuous_;
    bool faceMomentum_;

    //- Of the two phases, between the solver's calls to constrain
    fvVectorMatrix* matrices_[2] = {};
    scalar pressureGradient_ = 0;

    label timeIndex_ = -1;
    vectorField mixtureBefore_, driftBefore_;
    scalarField pressureBefore_;
    bool stopping_ = false;

    phaseModel& phase(label i) { return i == 0 ? fluid_.phase1() : fluid_.phase2(); }
    void readCoefficients();
    vectorField imbalance(label i, const scalarField& drag);
    void holdDroplets(const vectorField& force);
    void correctAlong(const scalarField& force, const scalarField& drag);
    void checkConvergence();

public:
    TypeName("dropflowDevelopedFlow");

    dropflowDevelopedFlow(const word& name, const word& modelType, const dictionary& dict,
                          const fvMesh& mesh);

    using option::addSup;
    using option::constrain;

    void addSup(const volScalarField& alpha, const volScalarField& rho, fvMatrix<vector>& eqn,
                const label fieldi) override;
    void constrain(fvMatrix<vector>& eqn, const label fieldi) override;
    bool read(const dictionary& dict) override;
};

} // namespace Foam::fv

#endif
