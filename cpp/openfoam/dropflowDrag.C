#include "dropflowDrag.H"

#include "dropflowSolverCheck.H"
#include "dropflowWallDistance.H"

#include "addToRunTimeSelectionTable.H"
#include "swarmCorrection.H"
#include "wallPolyPatch.H"

namespace Foam::dragModels {

defineTypeNameAndDebug(dropflowDrag, 0);
addToRunTimeSelectionTable(dragModel, dropflowDrag, dictionary);

dropflowDrag::dropflowDrag(const dictionary& dict, const phasePair& pair, bool registerObject)
    : dragModel(pair, registerObject), mesh_(pair.phase1().mesh()),
      lawName_(dict.getOrDefault<word>("law", "oseen")),
      dropletVariance_(mesh_, dict, "dropletVariance", "sedimentation", "sedimentation"),
      fluidVariance_(mesh_, dict, "fluidVariance", "potentialFlow", "potential_flow") {
    using namespace droplets;
    checkKeywords(dict, {"type", "law", "empirical", "averaging", "wallCorrection", "walls",
                         "viscosityRatio", "dropletVariance", "fluidVariance"});
    if (!isA<orderedPhasePair>(pair)) {
        refuse(dict, "this drag needs a dispersed phase. Write the pair as (a in b)");
    }
    if (lawName_ == "empirical") {
        empirical_ = dragModel::New(dict.subDict("empirical"), pair);
    } else {
        law_ = choose(dict, "law", lawName_, kernel::drag_laws, ", empirical");
    }
    averaging_ = choose(dict, "averaging", dict.getOrDefault<word>("averaging", "taylor"),
                        kernel::averagings);
    wallCorrection_ = dict.getOrDefault<Switch>("wallCorrection", !empirical_.valid());
    residualFluid_ = max(pair.continuous().residualAlpha().value(), SMALL);
    if (gMin(pair.continuous().mu()().primitiveField()) <= 0) {
        refuse(dict, "the continuous phase ", pair.continuous().name(), " needs a viscosity > 0");
    }
    checkSolver(mesh_);
    readViscosityRatio(dict);
    readWalls(dict);
    Info << "dropflow: drag of " << pair.dispersed().name() << " in " << pair.continuous().name()
         << ": law " << lawName_ << ", wallCorrection " << Switch(wallCorrection_)
         << ", dropletVariance " << dropletVariance_.type() << ", fluidVariance "
         << fluidVariance_.type() << endl;
}

void dropflowDrag::readViscosityRatio(const dictionary& dict) {
    const scalar solid = 1e20;
    if (dict.found("viscosityRatio")) {
        const token& value = dict.lookup("viscosityRatio")[0];
        if (value.isWord() && value.wordToken() == "solid") {
            viscosityRatio_ = solid;
        } else if (value.isNumber() && value.number() >= 0) {
            viscosityRatio_ = min(value.number(), solid);
        } else {
            droplets::refuse(dict, "viscosityRatio must be a number >= 0, or the word solid");
        }
    } else if (droplets::isGranular(pair_.dispersed())) {
        viscosityRatio_ = solid;
        Info << "dropflow: " << pair_.dispersed().name() << " is granular, so taken as solid"
             << endl;
    }
}

void dropflowDrag::readWalls(const dictionary& dict) {
    const polyBoundaryMesh& patches = mesh_.boundaryMesh();
    if (!dict.found("walls")) {
        walls_ = patches.findPatchIDs<wallPolyPatch>().sortedToc();
        return;
    }
    const wordRes names(dict.get<wordRes>("walls"));
    for (const wordRe& name : names) {
        if (patches.patchSet(wordRes(1, name), false).empty()) {
            droplets::refuse(dict, "walls: no patch matches ", name, ". The mesh has ",
                             flatOutput(patches.names()));
        }
    }
    walls_ = patches.patchSet(names).sortedToc();
}

const scalarField& dropflowDrag::wallDistance() const {
    if (!wallDistance_.valid()) {
        wallDistance_.reset(droplets::exactWallDistance(mesh_, walls_).ptr());
    }
    return *wallDistance_;
}

dropflowDrag::State::State(const dropflowDrag& model)
    : model_(model), phi_(model.pair_.dispersed()), rhoF_(model.pair_.continuous().rho()),
      rhoP_(model.pair_.dispersed().rho()), uF_(model.pair_.continuous().U()),
      uP_(model.pair_.dispersed().U()), diameter_(model.pair_.dispersed().d()),
      muF_(model.pair_.continuous().mu()), muP_(model.pair_.dispersed().mu()),
      empiricalKi_(model.empirical_.valid() ? model.empirical_->Ki() : tmp<volScalarField>()),
      givenCovariance_(model.dropletVariance_.values()),
      wallDistance_(model.wallCorrection_ ? model.wallDistance().cdata() : nullptr),
      algebraic_(model.dropletVariance_.active() && !model.dropletVariance_.given()),
      given_(model.dropletVariance_.given()) {}

tmp<volScalarField> dropflowDrag::CdRe() const {
    return Ki() * sqr(pair_.dispersed().d()) / (0.75 * pair_.continuous().mu());
}

// The solver's drag is φ Ki (U_f − U_p), and ours is μ_f c1 φ h f (1 − φ)(U_f − U_p)/a².
tmp<volScalarField> dropflowDrag::Ki() const {
    if (empirical_.valid() && !wallCorrection_) {
        return empirical_->Ki();
    }
    tmp<volScalarField> result = droplets::newField<scalar>("Ki", mesh_, dimK);
    scalarField& values = result.ref().primitiveFieldRef();
    const State state(*this);
    forAll(values, celli) {
        const Cell cell = state[celli];
        values[celli] = cell.suspension.drag_per_flux * cell.wallFactor * cell.implicitFactor *
                        max(1 - cell.phi, residualFluid_);
    }
    result.ref().correctBoundaryConditions();
    return result;
}

} // namespace Foam::dragModels
