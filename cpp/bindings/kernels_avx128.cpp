// AMD's Zen 1 splits each 256-bit instruction in two. There, the one loop that is bound by moving
// data runs faster on 128 bits. Compiled with -mavx -mfma, which leaves the pack two cells wide.
#if defined(__x86_64__)
#include "pack.hpp"

#include "operations.hpp"

namespace dropflow::loops {
extern const Kernel avx128_oseen_closures = oseen_closures<Pack>;
}
#endif
