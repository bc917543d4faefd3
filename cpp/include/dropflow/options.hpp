// The choices of model, and their names in Python, case files and OpenFOAM dictionaries.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace dropflow {

enum class DragLaw { stokes, oseen, finite_re, resolved };

/// How the drag is averaged over the droplets' velocity covariance.
enum class Averaging { taylor, gaussian };

template <class Value> struct Named {
    std::string_view name;
    Value value;
};

inline constexpr Named<DragLaw> drag_laws[] = {
    {"stokes", DragLaw::stokes},
    {"oseen", DragLaw::oseen},
    {"finite_re", DragLaw::finite_re},
    {"resolved", DragLaw::resolved},
};

inline constexpr Named<Averaging> averagings[] = {
    {"taylor", Averaging::taylor},
    {"gaussian", Averaging::gaussian},
};

/// from_name(drag_laws, "oseen"); empty if the table has no such name.
template <class Value, std::size_t N>
constexpr std::optional<Value> from_name(const Named<Value> (&table)[N], std::string_view name) {
    for (const auto& entry : table) {
        if (entry.name == name) {
            return entry.value;
        }
    }
    return std::nullopt;
}

/// "stokes, oseen, ...", for error messages.
template <class Value, std::size_t N> std::string list_names(const Named<Value> (&table)[N]) {
    std::string names;
    for (const auto& entry : table) {
        names.append(names.empty() ? "" : ", ").append(entry.name);
    }
    return names;
}

} // namespace dropflow
