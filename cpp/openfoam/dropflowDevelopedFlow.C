#include "dropflowDevelopedFlow.H"

#include "addToRunTimeSelectionTable.H"
#include "fvcFlux.H"
#include "uniformDimensionedFields.H"

namespace Foam::fv {

using namespace droplets;

defineTypeNameAndDebug(dropflowDevelopedFlow, 0);
addToRunTimeSelectionTable(option, dropflowDevelopedFlow, dictionary);

dropflowDevelopedFlow::dropflowDevelopedFlow(const word& name, const word& modelType,
                                             const dictionary& dict, const fvMesh& mesh)
    : option(name, modelType, dict, mesh), fluid_(findPhases(mesh, dict)) {
    readCoefficients();
    if (gMax(mag(mesh.lookupObject<volScalarField>("gh").primitiveField())()) > 0) {
        refuse(dict, "dropflowDevelopedFlow applies the weight itself. Set constant/g to (0 0 0)");
    }
    reference_ = gSum(mesh.V().field() * (phase(0).primitiveField() - 0.5)) < 0 ? &phase(1)
                                                                               : &phase(0);
    faceMomentum_ = mesh.solutionDict().subDict("PIMPLE").getOrDefault("faceMomentum", false);
    fieldNames_ = wordList({phase(0).U().name(), phase(1).U().name()});
    applied_.resize(fieldNames_.size(), false);
}

void dropflowDevelopedFlow::readCoefficients() {
    checkKeywords(coeffs_, {"type", "active", "libs", "log", "direction", "gravity", "meanVelocity",
                            "tolerance"});
    direction_ = coeffs_.getOrDefault("direction", vector(0, 0, 1));
    const vector gravity = coeffs_.get<vector>("gravity");
    if (mag(direction_) == 0 || mag(gravity ^ direction_) > 1e-9 * mag(gravity) * mag(direction_)) {
        refuse(coeffs_, "direction must not be zero, and gravity must lie along it");
    }
    direction_ /= mag(direction_);
    gravity_ = gravity & direction_;
    meanVelocity_ = coeffs_.getOrDefault<scalar>("meanVelocity", 0);
    tolerance_ = coeffs_.getOrDefault<scalar>("tolerance", 1e-7);
}

void dropflowDevelopedFlow::addSup(const volScalarField& alpha, const volScalarField& rho,
                                   fvMatrix<vector>& eqn, const label fieldi) {
    if (fieldi == 0 && timeIndex_ != mesh_.time().timeIndex()) {
        timeIndex_ = mesh_.time().timeIndex();
        checkConvergence();
    }
    eqn.source() -= mesh_.V().field() * alpha.primitiveField() *
                    (rho.primitiveField() - reference_->rho().primitiveField()) *
                    (gravity_ * direction_);
}

void dropflowDevelopedFlow::constrain(fvMatrix<vector>& eqn, const label fieldi) {
    if (fieldi == 0) {
        firstMatrix_ = &eqn;
    } else {
        predict(*firstMatrix_, eqn);
    }
}

void dropflowDevelopedFlow::predict(fvVectorMatrix& first, fvVectorMatrix& second) {
    const scalarField& volumes = mesh_.V();
    const vector axial = cmptMultiply(direction_, direction_);
    tmp<volScalarField> unknown = newField<scalar>("dropflowCorrection", mesh_);
    fvScalarMatrix sum(unknown(), dimVolume);
    scalarField imbalance(volumes.size(), 0);
    // The cell form has the drag in its matrices, and the face form lacks the inertia
    const tmp<volScalarField> drag = fluid_.Kd();
    for (const label i : {0, 1}) {
        const fvVectorMatrix& matrix = i == 0 ? first : second;
        const vectorField& U = phase(i).U();
        sum.upper() += matrix.upper();
        sum.diag() += matrix.diag();
        forAll(mesh_.boundary(), patchi) {
            sum.internalCoeffs()[patchi] += matrix.internalCoeffs()[patchi] & axial;
            if (mesh_.boundary()[patchi].coupled()) {
                sum.boundaryCoeffs()[patchi] += matrix.boundaryCoeffs()[patchi] & axial;
            }
        }
        imbalance += (matrix.H()().primitiveField() - matrix.A()().primitiveField() * U) & direction_;
        if (faceMomentum_) {
            sum.diag() += volumes * phase(i).primitiveField() * phase(i).rho().primitiveField() /
                          mesh_.time().deltaTValue();
        } else {
            sum.diag() -= volumes * drag().primitiveField();
            imbalance += drag().primitiveField() * (U & direction_);
        }
    }
    sum.lower() = std::as_const(first).lower() + std::as_const(second).lower();

    const auto respond = [&](const scalarField& force) {
        unknown.ref() == dimensionedScalar(dimless, Zero);
        sum.source() = volumes * force;
        solveQuietly(sum, 1e-10);
        return scalarField(unknown().primitiveField());
    };
    const auto mean = [&](const scalarField& x) { return gSum(volumes * x) / gSum(volumes); };
    // Starting from the last gradient leaves only small remainders to solve for
    scalarField correction(respond(imbalance - pressureGradient_));
    const scalarField perForce(respond(scalarField(volumes.size(), 1)));
    const scalarField mixture(fluid_.U()().primitiveField() & direction_);
    const scalar extraForce = (meanVelocity_ - mean(mixture + correction)) / mean(perForce);
    pressureGradient_ -= extraForce;
    correction += extraForce * perForce;

    tmp<volVectorField> change = newField<vector>("dropflowCorrection", mesh_, dimVelocity);
    change.ref().primitiveFieldRef() = correction * direction_;
    change.ref().correctBoundaryConditions();
    for (const label i : {0, 1}) {
        (i == 0 ? first : second).source() +=
            volumes * phase(i).primitiveField() * (pressureGradient_ * -direction_);
        phase(i).U().primitiveFieldRef() += change().primitiveField();
        phase(i).U().correctBoundaryConditions();
        // The pressure equation takes the drag from the fluxes
        phase(i).phi() += fvc::flux(change());
    }
}

// Compares the start of this step with the start of the one before.
void dropflowDevelopedFlow::checkConvergence() {
    const vectorField mixture(fluid_.U()().primitiveField());
    const vectorField drift(phase(0).primitiveField() * phase(1).primitiveField() *
                            (phase(0).U().primitiveField() - phase(1).U().primitiveField()));
    if (mixtureBefore_.size() == mixture.size() && timeIndex_ > mesh_.time().startTimeIndex() + 1) {
        const auto largest = [](const vectorField& x) { return gMax(mag(x)()); };
        const scalar scale = max(largest(mixture), largest(drift)) + ROOTVSMALL;
        // Without buoyancy the drift is all but zero, and has no scale of its own
        const scalar change =
            max(largest(mixture - mixtureBefore_) / scale,
                largest(drift - driftBefore_) / max(largest(drift), 1e-3 * scale));
        Info << "dropflow: change = " << change << ", pressure gradient = " << pressureGradient_
             << endl;
        if (converged_) {
            Info << "dropflow: converged" << endl;
        } else if (change < tolerance_) {
            converged_ = true;
            mesh_.time().stopAt(Time::saWriteNow); // at the end of the next step
        }
    }
    mixtureBefore_ = mixture;
    driftBefore_ = drift;
}

bool dropflowDevelopedFlow::read(const dictionary& dict) {
    option::read(dict);
    coeffs_ = dict.optionalSubDict(modelType_ + "Coeffs");
    readCoefficients();
    return true;
}

} // namespace Foam::fv
