/*
Class
    Foam::dragModels::dropflowDrag

Description
    The drag of Fintzi and Pierson at any viscosity ratio, with the wall factor and the mean over
    the droplets' velocity covariance. It also tells dropflowStress the state of each cell.

Usage
    In constant/phaseProperties:

    drag
    (
        (oil in water)
        {
            type            dropflow;
            law             oseen;      // stokes, finite_re, resolved, empirical
            averaging       taylor;     // gaussian
            wallCorrection  on;
            dropletVariance { type sedimentation; }
        }
    );
*/
#ifndef dropflowDrag_H
#define dropflowDrag_H

#include "dropflowVariance.H"

namespace Foam::dragModels {

class dropflowDrag : public dragModel {
public:
    struct Cell {
        dropflow::Suspension suspension;
        scalar phi;
        dropflow::Vec slip;       //!< U_r
        dropflow::Sym covariance; //!< C
        scalar reynolds;
        scalar wallFactor;           //!< h
        scalar implicitFactor;       //!< f: the solver's own drag term carries f U_r
        dropflow::Vec effectiveSlip; //!< U_rO
    };

    //- The cells at one moment
    class State {
        const dropflowDrag& model_;
        const scalarField &phi_, &rhoF_, &rhoP_;
        const vectorField &uF_, &uP_;
        const tmp<volScalarField> diameter_, muF_, muP_;
        const tmp<symmTensorField> givenCovariance_;
        const scalar* wallDistance_;
        const bool algebraic_, given_;

        //- All but the two members that need the drag law
        inline Cell kinematics(label celli) const;
        void updateDrag() const;

    public:
        explicit State(const dropflowDrag& model);
        inline Cell operator[](label celli) const;
    };

private:
    const fvMesh& mesh_;
    const word lawName_;
    dropflow::DragLaw law_ = dropflow::DragLaw::finite_re;
    dropflow::Averaging averaging_ = dropflow::Averaging::taylor;
    autoPtr<dragModel> empirical_;
    bool wallCorrection_ = true;
    scalar viscosityRatio_ = -1; //!< negative: from the phases
    scalar residualFluid_ = 0;
    labelList walls_;
    mutable autoPtr<scalarField> wallDistance_;
    const droplets::Variance dropletVariance_, fluidVariance_;

    mutable bool hasStress_ = false;

    // The solver and dropflowStress both ask in each iteration; the law is evaluated once
    mutable FixedList<label, 4> evaluatedAt_{-1, -1, -1, -1};
    mutable scalarField factor_;
    mutable tmp<volScalarField> Ki_;

    void readViscosityRatio(const dictionary& dict);
    void readWalls(const dictionary& dict);

public:
    TypeName("dropflow");

    dropflowDrag(const dictionary& dict, const phasePair& pair, bool registerObject);

    const phasePair& pair() const { return pair_; }
    const word& lawName() const { return lawName_; }
    dropflow::DragLaw law() const { return law_; }
    dropflow::Averaging averaging() const { return averaging_; }
    const droplets::Variance& dropletVariance() const { return dropletVariance_; }
    const droplets::Variance& fluidVariance() const { return fluidVariance_; }
    const labelList& walls() const { return walls_; }
    const scalarField& wallDistance() const;

    //- Whether dropflowStress is there to add the part of the drag that is not along the slip
    void setHasStress(bool active) const { hasStress_ = active; }

    tmp<volScalarField> CdRe() const override;
    tmp<volScalarField> Ki() const override;
};

inline dropflowDrag::Cell dropflowDrag::State::kinematics(label celli) const {
    using namespace dropflow;
    const dropflowDrag& m = model_;
    const scalar muF = muF_()[celli], phi = min(max(phi_[celli], scalar(0)), scalar(1));
    const Suspension s(0.5 * diameter_()[celli], rhoF_[celli], rhoP_[celli], muF,
                       m.viscosityRatio_ < 0 ? muP_()[celli] : m.viscosityRatio_ * muF);
    // The floor keeps some drag on the last trace of fluid
    const scalar fluid = max(1 - phi, m.residualFluid_);
    const Vec slip = fluid * droplets::toKernel(uF_[celli] - uP_[celli]);
    const Sym c = given_       ? droplets::toKernel(givenCovariance_()[celli])
                  : algebraic_ ? covariance(m.dropletVariance_.model(), phi, slip)
                               : Sym{};
    const scalar re = reynolds(s, slip, c);
    const scalar h = wallDistance_ ? wall_factor(s, wallDistance_[celli]) : 1.0;
    return {s, phi, slip, c, re, h, 0, {}};
}

inline dropflowDrag::Cell dropflowDrag::State::operator[](label celli) const {
    Cell cell = kinematics(celli);
    cell.implicitFactor = model_.factor_[celli];
    // A given covariance can turn U_rO away from U_r; dropflowStress adds the difference
    cell.effectiveSlip = given_ && !model_.empirical_.valid()
                             ? effective_slip(cell.suspension, model_.law_, model_.averaging_,
                                              cell.slip, cell.covariance)
                             : cell.implicitFactor * cell.slip;
    return cell;
}

} // namespace Foam::dragModels

#endif
