#include "dropflowStress.H"

#include "addToRunTimeSelectionTable.H"
#include "functionObject.H"

namespace Foam::fv {

using namespace droplets;

defineTypeNameAndDebug(dropflowStress, 0);
addToRunTimeSelectionTable(option, dropflowStress, dictionary);

dropflowStress::dropflowStress(const word& name, const word& modelType, const dictionary& dict,
                               const fvMesh& mesh)
    : option(name, modelType, dict, mesh), fluid_(findPhases(mesh, dict)), drag_(findDrag()),
      wallTreatment_(coeffs_.getOrDefault<word>("wallTreatment", "function")), faces_(mesh),
      dropletCoefficients_(faces_.size()), gh_(mesh.lookupObjectRef<volScalarField>("gh")),
      plainGh_("dropflowPlainGh", gh_), onWrite_("dropflowOnWrite", mesh.time(), [this] {
          if (active_) {
              report(writeFields_);
          }
      }) {
    if (&mesh.time().lookupObject<regIOobject>(onWrite_.name()) != &onWrite_) {
        refuse(dict, "fvOptions has two dropflowStress entries. Remove one");
    }
    checkWalls();
    // Unless asked now, the solver stores this only after its first transport step has changed it
    phase(1).oldTime();
    fieldNames_ = wordList({phase(0).U().name(), phase(1).U().name()});
    if (wallTreatment_ == "resolved") {
        layer_.reset(new Layer(faces_, fluid_, drag_, coeffs_));
        fieldNames_.append(phase(0).rho().name());
    }
    applied_.resize(fieldNames_.size(), false);
    forces_.reset(new Forces(faces_, fluid_, drag_, terms_, layer_.get()));
    readSwitches();
    if (active_) {
        if (layer_.valid()) {
            layer_->checkEmpty(forces_->updateBlending(),
                               coeffs_.getOrDefault<Switch>("clearLayer", false), coeffs_);
        }
        report(functionObject::postProcess);
    }
}

const dragModels::dropflowDrag& dropflowStress::findDrag() const {
    const word wanted = coeffs_.getOrDefault<word>("dispersed", "");
    DynamicList<const dragModels::dropflowDrag*> found;
    for (const auto* model : mesh_.lookupClass<dragModels::dropflowDrag>()) {
        if (wanted.empty() || wanted == model->pair().dispersed().name()) {
            found.append(model);
        }
    }
    if (found.empty()) {
        refuse(coeffs_, "dropflowStress needs the drag model dropflow for the dispersed phase ",
               wanted, ". Select it in constant/phaseProperties");
    } else if (found.size() > 1) {
        refuse(coeffs_, "both phases have the drag model dropflow. Name one with: dispersed NAME;");
    }
    return *found[0];
}

void dropflowStress::checkWalls() const {
    const phaseModel &dispersed = drag_.pair().dispersed(), &continuous = drag_.pair().continuous();
    const bool slips = WallFunction::patchesOf(continuous).size();
    if (!wordList({"function", "resolved", "none"}).found(wallTreatment_)) {
        refuse(coeffs_, "unknown wallTreatment ", wallTreatment_,
               ". Use function, resolved or none");
    } else if (WallFunction::patchesOf(dispersed).size()) {
        refuse(coeffs_, "dropflowWallSlip belongs on ", continuous.U().name(), ", not on ",
               dispersed.U().name());
    } else if (wallTreatment_ != "function" && slips) {
        refuse(coeffs_, continuous.U().name(), " has dropflowWallSlip, but wallTreatment is ",
               wallTreatment_, ". Use noSlip there, or wallTreatment function");
    } else if (wallTreatment_ == "function" && !slips && drag_.walls().size()) {
        refuse(coeffs_, "wallTreatment function needs dropflowWallSlip on the walls of ",
               continuous.U().name(), ". Add it, or use wallTreatment resolved or none");
    }
}

void dropflowStress::readSwitches() {
    wordList known({"type", "active", "libs", "log", "dispersed", "wallTreatment", "clearLayer",
                    "writeFields"});
    for (const auto& [key, member] : termSwitches) {
        known.append(word(std::string(key)));
        terms_.*member = coeffs_.getOrDefault<Switch>(known.last(), true);
    }
    checkKeywords(coeffs_, known);
    terms_.particleStress &= drag_.dropletVariance().active();
    terms_.fluidStress &= drag_.fluidVariance().active();
    writeFields_ = coeffs_.getOrDefault<Switch>("writeFields", false);
    for (const label i : {0, 1}) {
        const bool cancel = terms_.mixtureViscosity && !isGranular(phase(i));
        phaseStress_[i].reset(cancel ? new PhaseStress(faces_, phase(i), coeffs_) : nullptr);
    }

    drag_.setHasStress(active_);
    if (!active_) {
        Info << "dropflow: dropflowStress is switched off; only the drag acts" << endl;
        return;
    }
    Info << "dropflow: active for " << drag_.pair().dispersed().name() << " in "
         << drag_.pair().continuous().name() << ", wallTreatment " << wallTreatment_ << endl;
    for (const bool on : {true, false}) {
        Info << "dropflow: terms " << (on ? "on:" : "off:");
        for (const auto& [key, member] : termSwitches) {
            if (terms_.*member == on) {
                Info << ' ' << std::string(key).c_str();
            }
        }
        Info << endl;
    }
    for (const label i : {0, 1}) {
        if (const word& model = phase(i).turbulence().type(); model != "Stokes") {
            Info << "dropflow: " << phase(i).name() << " keeps the stress of " << model << endl;
        }
    }
}

// The solver sets p = p_rgh + ρ gh and drives both phases with the face gradient of p_rgh. Adding
// Π/ρ to gh thus applies ∇Π with the very stencil that balances it, even across a step, and leaves
// p the true pressure. Given at cell centres, the same force would smear p and stir the cells.
void dropflowStress::shiftPressure() {
    const scalarField& isotropic = forces_->isotropicStress();
    const scalarField &alpha1 = phase(0), &rho1 = phase(0).rho(), &rho2 = phase(1).rho();
    const auto density = [](scalar alpha, scalar first, scalar second) {
        return alpha * first + (1 - alpha) * second;
    };
    scalarField& gh = gh_.primitiveFieldRef();
    forAll(gh, i) { gh[i] = plainGh_[i] + isotropic[i] / density(alpha1[i], rho1[i], rho2[i]); }
    forAll(mesh_.boundary(), patchi) {
        scalarField& patch = gh_.boundaryFieldRef()[patchi];
        forAll(patch, i) {
            patch[i] = plainGh_.boundaryField()[patchi][i] +
                       isotropic[faces_[faces_.start(patchi) + i].neighbour] /
                           density(phase(0).boundaryField()[patchi][i],
                                   phase(0).rho().boundaryField()[patchi][i],
                                   phase(1).rho().boundaryField()[patchi][i]);
        }
    }
}

void dropflowStress::report(bool withFields) {
    const List<Forces::Diagnosis> cells(forces_->diagnose());
    logValidity(drag_, cells);
    if (withFields) {
        writeFields(drag_, cells);
    }
}

void dropflowStress::addSup(const volScalarField&, fvMatrix<scalar>&, const label) {
    layer_->holdBack(forces_->updateBlending());
}

void dropflowStress::addSup(const volScalarField&, const volScalarField&, fvMatrix<vector>& eqn,
                            const label fieldi) {
    // The solver assembles the first phase first; both must see one state
    if (fieldi == 0) {
        forces_->evaluate();
        forces_->wallFunction().apply();
        shiftPressure();
        dropletCoefficients_ = Zero;
    }
    const bool dispersed = &phase(fieldi) == &drag_.pair().dispersed();
    vectorField& force = dispersed ? forces_->onDroplets() : forces_->onFluid();
    scalarField& coefficients = dispersed ? dropletCoefficients_ : forces_->fluidCoefficients();
    if (phaseStress_[fieldi].valid()) {
        phaseStress_[fieldi]->cancel(forces_->faceBlending(), force, coefficients);
    }
    eqn.source() -= SubField<vector>(force, mesh_.nCells());
    faces_.addDamping(eqn, coefficients);
}

bool dropflowStress::read(const dictionary& dict) {
    option::read(dict);
    coeffs_ = dict.optionalSubDict(modelType_ + "Coeffs");
    if (coeffs_.getOrDefault<word>("wallTreatment", "function") != wallTreatment_) {
        refuse(coeffs_, "wallTreatment cannot change during a run. Stop, and start again");
    }
    readSwitches();
    if (!active_) {
        gh_ == plainGh_;
    }
    return true;
}

} // namespace Foam::fv
