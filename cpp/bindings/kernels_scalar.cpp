// One cell at a time: the reference for the SIMD kernels, and the path of any other processor.
#include "operations.hpp"

namespace dropflow::loops {

extern const Kernel* const scalar_kernels = AllOperations::kernels<double>;

const std::vector<Operation>& operations() {
    static const std::vector<Operation> list = AllOperations::describe();
    return list;
}

} // namespace dropflow::loops
