#include "dropflowDevelopedFlow.H"

#include <algorithm>

#include "addToRunTimeSelectionTable.H"
#include "fvcFlux.H"
#include "fvcReconstruct.H"
#include "fvcSnGrad.H"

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
    continuous_ = gSum(mesh.V().field() * (phase(0).primitiveField() - 0.5)) < 0 ? 1 : 0;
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
                    (rho.primitiveField() - phase(continuous_).rho().primitiveField()) *
                    (gravity_ * direction_);
}

//- The force per volume on a phase, but for the drag and the pressure gradient
vectorField dropflowDevelopedFlow::imbalance(label i, const scalarField& drag) {
    const fvVectorMatrix& matrix = *matrices_[i];
    // Only the cell form has the drag in its matrices
    const scalarField diagonal(matrix.A()().primitiveField() - (faceMomentum_ ? 0.0 : 1.0) * drag);
    return matrix.H()().primitiveField() - diagonal * phase(i).U().primitiveField();
}

void dropflowDevelopedFlow::constrain(fvMatrix<vector>& eqn, const label fieldi) {
    matrices_[fieldi] = &eqn;
    if (fieldi == 0) {
        return;
    }
    const label dispersed = 1 - continuous_;
    const scalarField drag(fluid_.Kd()().primitiveField());
    const vectorField onDroplets(imbalance(dispersed, drag));
    const scalarField axialForce((onDroplets + imbalance(continuous_, drag)) & direction_);
    holdDroplets(onDroplets);
    correctAlong(axialForce, drag);
}

void dropflowDevelopedFlow::holdDroplets(const vectorField& force) {
    const label dispersed = 1 - continuous_;
    const surfaceScalarField faceGradient(fvc::snGrad(mesh_.lookupObject<volScalarField>("p_rgh")) *
                                          mesh_.magSf());
    const vectorField push(force - phase(dispersed).primitiveField() *
                                       fvc::reconstruct(faceGradient)().primitiveField());
    const vectorField across(mesh_.V().field() * (push - (push & direction_) * direction_));
    matrices_[dispersed]->source() -= across;
    matrices_[continuous_]->source() += across;
}

void dropflowDevelopedFlow::correctAlong(const scalarField& force, const scalarField& drag) {
    const scalarField& volumes = mesh_.V();
    const vector axial = cmptMultiply(direction_, direction_);
    tmp<volScalarField> unknown = newField<scalar>("dropflowCorrection", mesh_);
    fvScalarMatrix sum(unknown(), dimVolume);
    sum.upper() = Zero;
    sum.lower() = Zero;
    for (const label i : {0, 1}) {
        const fvVectorMatrix& matrix = *matrices_[i];
        sum.upper() += matrix.upper();
        sum.lower() += matrix.lower();
        sum.diag() += matrix.diag();
        if (faceMomentum_) { // its matrices lack the inertia
            sum.diag() += volumes * phase(i).primitiveField() * phase(i).rho().primitiveField() /
                          mesh_.time().deltaTValue();
        } else {
            sum.diag() -= volumes * drag;
        }
        forAll(mesh_.boundary(), patchi) {
            sum.internalCoeffs()[patchi] += matrix.internalCoeffs()[patchi] & axial;
            if (mesh_.boundary()[patchi].coupled()) {
                sum.boundaryCoeffs()[patchi] += matrix.boundaryCoeffs()[patchi] & axial;
            }
        }
    }

    const auto respond = [&](const scalarField& cause) {
        unknown.ref() == dimensionedScalar(dimless, Zero);
        sum.source() = volumes * cause;
        solveQuietly(sum, 1e-10);
        return scalarField(unknown().primitiveField());
    };
    const auto mean = [&](const scalarField& x) { return gSum(volumes * x) / gSum(volumes); };
    // Starting from the last gradient leaves only small remainders to solve for
    scalarField correction(respond(force - pressureGradient_));
    const scalarField perForce(respond(scalarField(volumes.size(), 1)));
    const scalarField mixture(fluid_.U()().primitiveField() & direction_);
    const scalar extraForce = (meanVelocity_ - mean(mixture + correction)) / mean(perForce);
    pressureGradient_ -= extraForce;
    correction += extraForce * perForce;

    tmp<volVectorField> change = newField<vector>("dropflowCorrection", mesh_, dimVelocity);
    change.ref().primitiveFieldRef() = correction * direction_;
    change.ref().correctBoundaryConditions();
    for (const label i : {0, 1}) {
        matrices_[i]->source() -=
            volumes * phase(i).primitiveField() * (pressureGradient_ * direction_);
        phase(i).U().primitiveFieldRef() += change().primitiveField();
        phase(i).U().correctBoundaryConditions();
        // The pressure equation takes the drag from the fluxes
        phase(i).phi() += fvc::flux(change());
    }

    // With no inertia to speak of, a plain Jacobi sweep never damps the shortest wave
    const scalarField relaxation(0.5 * sum.D());
    matrices_[continuous_]->diag() += relaxation;
    matrices_[continuous_]->source() += relaxation * phase(continuous_).U().primitiveField();
}

// Compares the start of this step with the start of the one before.
void dropflowDevelopedFlow::checkConvergence() {
    const vectorField mixture(fluid_.U()().primitiveField());
    const vectorField drift(phase(0).primitiveField() * phase(1).primitiveField() *
                            (phase(0).U().primitiveField() - phase(1).U().primitiveField()));
    scalarField pressure(phase(0).thermo().p().primitiveField());
    pressure -= gAverage(pressure);
    if (timeIndex_ > mesh_.time().startTimeIndex() + 1) {
        const auto largest = [](const auto& x) { return gMax(mag(x)()); };
        // The floors are for quantities that vanish, as the drift does without buoyancy
        const scalar speed = max(largest(mixture), largest(drift)) + ROOTVSMALL;
        const scalar head = mag(pressureGradient_) * mesh_.bounds().mag() + ROOTVSMALL;
        const scalar change =
            std::max({largest(mixture - mixtureBefore_) / speed,
                      largest(drift - driftBefore_) / max(largest(drift), 1e-3 * speed),
                      largest(pressure - pressureBefore_) / max(largest(pressure), 1e-4 * head)});
        Info << "dropflow: change = " << change << ", pressure gradient = " << pressureGradient_
             << endl;
        if (stopping_) {
            // The iteration is not monotonic, but a leap means that the last value was chance
            Info << (change < 10 * tolerance_ ? "dropflow: converged" : "dropflow: not steady")
                 << endl;
        } else if (change < tolerance_) {
            stopping_ = true;
            mesh_.time().stopAt(Time::saWriteNow); // at the end of the next step
        }
    }
    mixtureBefore_ = mixture;
    driftBefore_ = drift;
    pressureBefore_ = pressure;
}

bool dropflowDevelopedFlow::read(const dictionary& dict) {
    option::read(dict);
    coeffs_ = dict.optionalSubDict(modelType_ + "Coeffs");
    readCoefficients();
    return true;
}

} // namespace Foam::fv
