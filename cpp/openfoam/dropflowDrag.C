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
      fluidVariance_(mesh_, dict, "fluidVariance", "potentialFlow", "potential_flow"),
      factor_(mesh_.nCells()), Ki_(droplets::newField<scalar>("Ki", mesh_, dimK)) {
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
      givenCovariance_(model.dropletVariance_.values()),
      wallDistance_(model.wallCorrection_ ? model.wallDistance().cdata() : nullptr),
      algebraic_(model.dropletVariance_.active() && !model.dropletVariance_.given()),
      given_(model.dropletVariance_.given()) {
    // Every change to a field gives it a new event number
    const phaseModel &first = model.pair_.phase1(), &second = model.pair_.phase2();
    const FixedList<label, 4> now{model.mesh_.time().timeIndex(), first.eventNo(),
                                  first.U().eventNo(), second.U().eventNo()};
    if (std::exchange(model.evaluatedAt_, now) != now) {
        updateDrag();
    }
}

// The solver's drag is φ Ki (U_f − U_p), and ours is μ_f c1 φ h f (1 − φ)(U_f − U_p)/a².
void dropflowDrag::State::updateDrag() const {
    const dropflowDrag& m = model_;
    const bool empirical = m.empirical_.valid();
    if (empirical) {
        m.Ki_.ref().primitiveFieldRef() = m.empirical_->Ki()().primitiveField();
    }
    scalarField& Ki = m.Ki_.ref().primitiveFieldRef();
    forAll(Ki, celli) {
        const Cell cell = kinematics(celli);
        const dropflow::Suspension& s = cell.suspension;
        const scalar stokes = s.drag_per_flux * max(1 - cell.phi, m.residualFluid_);
        const scalar f = empirical ? Ki[celli] / stokes
                         : algebraic_
                             ? drag_factor(s, m.law_, m.averaging_, cell.slip, cell.covariance)
                             : 1.0 + drag_excess(s, m.law_, cell.reynolds);
        m.factor_[celli] = f;
        Ki[celli] = stokes * cell.wallFactor * f;
    }
    m.Ki_.ref().correctBoundaryConditions();
}

tmp<volScalarField> dropflowDrag::CdRe() const {
    return Ki() * sqr(pair_.dispersed().d()) / (0.75 * pair_.continuous().mu());
}

tmp<volScalarField> dropflowDrag::Ki() const {
    if (dropletVariance_.given() && !hasStress_) {
        FatalErrorInFunction
            << "dropflow: the drag for a given covariance needs an active"
               " dropflowStress in fvOptions. Add one, with its terms off if need be"
            << exit(FatalError);
    }
    const State upToDate(*this);
    return tmp<volScalarField>::New(Ki_());
}

} // namespace Foam::dragModels
