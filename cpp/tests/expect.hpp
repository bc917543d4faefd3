#pragma once

#include <cmath>
#include <cstdio>
#include <cstdlib>

#define EXPECT(condition) expect(condition, #condition, __FILE__, __LINE__)

inline void expect(bool holds, const char* text, const char* file, int line) {
    if (!holds) {
        std::fprintf(stderr, "%s:%d: expected %s\n", file, line, text);
        std::exit(EXIT_FAILURE);
    }
}

inline bool near(double found, double expected, double tolerance = 1e-12) {
    return std::abs(found - expected) <= tolerance * std::abs(expected);
}
