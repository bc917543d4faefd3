// One cell at a time: the reference for the SIMD kernels, and the path of any other processor.
#include "operations.hpp"

namespace dropflow::loops {

extern const InstructionSet scalar_set = instruction_set<double>("scalar");

const std::vector<Operation>& operations() {
    static const std::vector<Operation> list = AllOperations::describe();
    return list;
}

} // namespace dropflow::loops
