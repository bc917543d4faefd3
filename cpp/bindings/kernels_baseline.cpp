// Two cells at a time, with what every such processor has: SSE2 on x86-64, NEON on 64-bit ARM.
#if defined(__x86_64__) || defined(__aarch64__)
#include "pack.hpp"

#include "operations.hpp"

namespace dropflow::loops {
#if defined(__x86_64__)
extern const InstructionSet baseline_set = instruction_set<Pack>("sse2");
#else
extern const InstructionSet baseline_set = instruction_set<Pack>("neon");
#endif
} // namespace dropflow::loops
#endif
