// What the plugin tells the user at the start and at write times: validity, and fields on request.
#ifndef dropflowReport_H
#define dropflowReport_H

#include <functional>

#include "dropflowForces.H"

namespace Foam::droplets {

//- The share of the droplet volume that breaks each assumption
void logValidity(const dragModels::dropflowDrag& drag, const List<Forces::Diagnosis>& cells);

void writeFields(const dragModels::dropflowDrag& drag, const List<Forces::Diagnosis>& cells);

//- Runs an action whenever the solver writes. It is registered with the time, not with the mesh,
//  because the action registers temporary fields while the registry is being walked.
class OnWrite : public regIOobject {
    const std::function<void()> action_;

public:
    OnWrite(const word& name, const Time& time, std::function<void()> action)
        : regIOobject(
              IOobject(name, time.timeName(), time, IOobject::NO_READ, IOobject::AUTO_WRITE)),
          action_(std::move(action)) {}

    bool writeData(Ostream&) const override { return true; }

#if OPENFOAM >= 2006
    bool writeObject(IOstreamOption, const bool) const override
#else
    bool writeObject(IOstream::streamFormat, IOstream::versionNumber, IOstream::compressionType,
                     const bool) const override
#endif
    {
        action_();
        return true;
    }
};

} // namespace Foam::droplets

#endif
