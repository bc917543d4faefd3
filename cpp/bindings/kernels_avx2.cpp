// Four cells at a time. This file alone is compiled with -mavx2 -mfma.
#if defined(__x86_64__)
#include "pack.hpp"

#include "operations.hpp"

namespace dropflow::loops {
extern const Kernel* const avx2_kernels = AllOperations::kernels<Pack>;
}
#endif
