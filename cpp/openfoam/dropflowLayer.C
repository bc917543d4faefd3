#include "dropflowLayer.H"

#include "surfaceInterpolate.H"

namespace Foam::droplets {

namespace {

//- Below this fraction a cell counts as empty
constexpr scalar trace = 1e-9;

//- Where the blending weight is lower the phase is not droplets, and may touch a wall
constexpr scalar stillDispersed = 0.5;

} // namespace

Layer::Layer(const Faces& faces, twoPhaseSystem& fluid, const dragModels::dropflowDrag& drag,
             const dictionary& asking)
    : faces_(faces), fluid_(fluid),
      dispersed_(&drag.pair().dispersed() == &fluid.phase1() ? fluid.phase1() : fluid.phase2()),
      continuous_(&dispersed_ == &fluid.phase1() ? fluid.phase2() : fluid.phase1()),
      core_(faces.nNodes(), 1), edge_(faces.size()) {
    if (fluid.subDict(dispersed_.name()).get<word>("diameterModel") != "constant") {
        refuse(asking, "wallTreatment resolved needs diameterModel constant, since the layer is"
                       " one radius thick. Use wallTreatment function");
    }
    const scalar radius = 0.5 * gMax(dispersed_.d()().primitiveField());
    const scalarField& distance = drag.wallDistance();
    forAll(distance, celli) { core_[celli] = distance[celli] > radius; }
    faces.fillGhosts(core_);
    core_ = pos(core_ - 0.5); // a non-conformal patch interpolates

    scalar thickest = 0;
    for (const label patchi : drag.walls()) {
        for (const label celli : faces.mesh().boundary()[patchi].faceCells()) {
            thickest = max(thickest, 2 * distance[celli]);
        }
    }
    reduce(thickest, maxOp<scalar>());
    if (thickest > 1.01 * radius) {
        refuse(asking, "wallTreatment resolved needs wall cells thinner than the droplet radius, ",
               radius, " m, but they reach ", thickest,
               " m. Refine the mesh there, or use wallTreatment function");
    }

    forAll(edge_, facei) { edge_[facei] = faces[facei].difference(core_) != 0; }
    oneSided_ = faces.gradientWeights(edge_);

    // The divergence of a stress that holds a gradient reaches two cells
    regular_ = core_;
    for (int ring = 0; ring < 2; ++ring) {
        const scalarField before(regular_);
        forAll(edge_, facei) {
            if (faces[facei].least(before) < 0.5) {
                regular_[faces[facei].owner] = regular_[faces[facei].neighbour] = 0;
            }
        }
        faces.fillGhosts(regular_);
    }
    if (gMax(regular_) < 0.5) {
        refuse(asking, "no cell is three cells clear of the wall layer. Refine the core");
    }
}

void Layer::updateFractions() {
    continuous_.primitiveFieldRef() = 1 - dispersed_.primitiveField();
    fluid_.phase1().correctBoundaryConditions();
    fluid_.phase2().volScalarField::operator=(scalar(1) - fluid_.phase1());
}

void Layer::checkEmpty(const scalarField& blending, bool clear, const dictionary& asking) {
    const fvMesh& mesh = faces_.mesh();
    const auto barred = [&](label celli) {
        return core_[celli] == 0 && blending[celli] > stillDispersed;
    };
    scalar volume = 0;
    // Later on, a falling free surface may have left some behind
    if (mesh.time().timeIndex() == 0) {
        forAll(dispersed_, celli) {
            if (barred(celli) && dispersed_[celli] > trace) {
                volume += std::exchange(dispersed_[celli], 0) * mesh.V()[celli];
            }
        }
    }
    // The solver transports the first phase, so its boundary conditions are the ones that count
    const scalar none = &dispersed_ == &fluid_.phase1() ? 0 : 1;
    label inletFaces = 0;
    for (fvPatchScalarField& patch : fluid_.phase1().boundaryFieldRef()) {
        const scalarField& outflow = dispersed_.phi().boundaryField()[patch.patch().index()];
        if (patch.fixesValue() && !patch.assignable()) {
            forAll(patch, i) {
                if (barred(patch.patch().faceCells()[i]) && outflow[i] < 0 &&
                    mag(patch[i] - none) > trace) {
                    patch[i] = none;
                    ++inletFaces;
                }
            }
        }
    }
    reduce(volume, sumOp<scalar>());
    reduce(inletFaces, sumOp<label>());
    if (volume == 0 && inletFaces == 0) {
        return;
    }
    if (!clear) {
        refuse(asking, "the wall layer must hold no droplets, but it holds ", volume, " m3 and ",
               inletFaces, " inlet faces feed it. Set ", dispersed_.volScalarField::name(),
               " to 0 within one radius of the walls, or set clearLayer on");
    }
    updateFractions();
    Info << "dropflow: clearLayer removed " << volume << " m3 of droplets and closed " << inletFaces
         << " inlet faces to them" << endl;
}

// Zeroing the phase's face flux would not do: the solver upwinds the mean and the relative flux
// apart. Undoing the transport itself conserves the volume exactly.
void Layer::holdBack(const scalarField& blending) {
    const fvMesh& mesh = faces_.mesh();
    const scalar deltaT = mesh.time().deltaTValue();
    scalarField before(faces_.nNodes(), 0), returned(faces_.nNodes(), 0);
    SubList<scalar>(before, mesh.nCells()) = dispersed_.oldTime().primitiveField();
    faces_.fillGhosts(before);

    bool changed = false;
    const auto undo = [&](label facei, scalar& flux, scalar& fluidFlux) {
        const Faces::Face& face = faces_[facei];
        if (flux == 0 || face.least(core_) > 0) {
            return;
        }
        const label donor = flux > 0 ? face.owner : face.neighbour;
        if (blending[donor] > stillDispersed && (core_[donor] > 0 || before[donor] < trace)) {
            face.exchange(returned, flux * deltaT);
            fluidFlux += std::exchange(flux, 0);
            changed = true;
        }
    };
    surfaceScalarField &flux = dispersed_.alphaPhi(), &fluidFlux = continuous_.alphaPhi();
    forAll(flux, facei) { undo(facei, flux[facei], fluidFlux[facei]); }
    forAll(mesh.boundary(), patchi) {
        if (mesh.boundary()[patchi].coupled()) {
            scalarField& patchFlux = flux.boundaryFieldRef()[patchi];
            scalarField& patchFluidFlux = fluidFlux.boundaryFieldRef()[patchi];
            forAll(patchFlux, i) {
                undo(faces_.start(patchi) + i, patchFlux[i], patchFluidFlux[i]);
            }
        }
    }
    if (!returnReduce(changed, orOp<bool>())) {
        return;
    }
    forAll(dispersed_, celli) {
        const scalar phi = dispersed_[celli] + returned[celli] / mesh.V()[celli];
        dispersed_[celli] = min(max(phi, scalar(0)), scalar(1));
    }
    updateFractions();
    for (phaseModel* phase : {&dispersed_, &continuous_}) {
        phase->alphaRhoPhi() = fvc::interpolate(phase->rho()) * phase->alphaPhi();
    }
}

} // namespace Foam::droplets
