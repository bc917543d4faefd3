// Reading dictionaries strictly, and finding the solver's objects.
#ifndef dropflowInput_H
#define dropflowInput_H

#include <utility>

#include "dropflowKernel.H"

#include "twoPhaseSystem.H"

#include "PhaseCompressibleTurbulenceModel.H"
#include "fvMatrices.H"

namespace Foam::droplets {

//- Stop, blaming a dictionary
template <class... Words> void refuse(const dictionary& dict, const Words&... words) {
    OSstream& message = FatalIOErrorInFunction(dict);
    ((message << "dropflow: ") << ... << words) << exit(FatalIOError);
}

//- A misspelt keyword must not silently leave the default in place
inline void checkKeywords(const dictionary& dict, const wordList& known) {
    for (const word& key : dict.toc()) {
        if (!known.found(key)) {
            refuse(dict, "unknown keyword ", key, ". Use one of ", flatOutput(known));
        }
    }
}

//- Look a keyword's value up in one of the kernel's tables
template <class Value, std::size_t N>
Value choose(const dictionary& dict, const word& key, const word& name,
             const kernel::Named<Value> (&table)[N], const char* others = "") {
    const auto value = kernel::from_name(table, name);
    if (!value) {
        refuse(dict, "unknown ", key, ' ', name, ". Use one of ", kernel::list_names(table).c_str(),
               others);
    }
    return *value;
}

inline twoPhaseSystem& findPhases(const fvMesh& mesh, const dictionary& asking) {
    if (!mesh.foundObject<twoPhaseSystem>("phaseProperties")) {
        refuse(asking, "this model works in twoPhaseEulerFoam only");
    }
    return mesh.lookupObjectRef<twoPhaseSystem>("phaseProperties");
}

//- The granular models stand for solids, and leave the molecular viscosity out of their stress
inline bool isGranular(const phaseModel& phase) {
    const word& model = phase.turbulence().type();
    return model == "kineticTheory" || model == "phasePressure";
}

//- An unregistered field of zeros with no gradient across plain patches
template <class Type>
tmp<GeometricField<Type, fvPatchField, volMesh>> newField(const word& name, const fvMesh& mesh,
                                                          const dimensionSet& units = dimless) {
    return tmp<GeometricField<Type, fvPatchField, volMesh>>::New(
        IOobject(name, mesh.time().timeName(), mesh, IOobject::NO_READ, IOobject::NO_WRITE, false),
        mesh, dimensioned<Type>(name, units, Zero), word("extrapolatedCalculated"));
}

//- Solve one of the plugin's own linear systems without filling the log
template <class Type>
SolverPerformance<Type> solveQuietly(fvMatrix<Type>& matrix, scalar tolerance) {
    dictionary controls;
    controls.add("solver", word(matrix.hasLower() ? "PBiCGStab" : "PCG"));
    controls.add("preconditioner", word(matrix.hasLower() ? "DILU" : "DIC"));
    controls.add("tolerance", tolerance);
    controls.add("maxIter", label(10000));
    const int verbosity = std::exchange(SolverPerformance<Type>::debug, 0);
    const SolverPerformance<Type> performance = matrix.solve(controls);
    SolverPerformance<Type>::debug = verbosity;
    return performance;
}

} // namespace Foam::droplets

#endif
