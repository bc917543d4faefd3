#pragma once

#include <pybind11/pybind11.h>

/// Adds the array operations, and the settings for threads and instruction sets.
void bind_operations(pybind11::module_& module);
