// Four cells at a time. Compiled with -mavx2 -mfma.
#if defined(__x86_64__)
#include "pack.hpp"

#include "operations.hpp"

namespace dropflow::loops {
extern constexpr InstructionSet avx2_set = instruction_set<Pack>("avx2");
}
#endif
