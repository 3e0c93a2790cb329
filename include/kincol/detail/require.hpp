#pragma once

#include <kincol/detail/number.hpp>

#include <array>
#include <cstdio>
#include <stdexcept>
#include <string>

namespace kincol::detail {
inline namespace KINCOL_ISA {

/// Throws unless the value is finite and `valid`, which `range` puts in words.
inline void require(const char* name, double value, bool valid, const char* range) {
  if (is_finite(value) && valid) {
    return;
  }
  std::array<char, 32> digits{};
  static_cast<void>(std::snprintf(digits.data(), digits.size(), "%.10g", value));
  throw std::invalid_argument(std::string("kincol: ") + name + " is " + digits.data() +
                              ", but must be " + range);
}

inline void require_positive(const char* name, double value) {
  require(name, value, is_finite(value) && value > 0, "positive and finite");
}

/// Runs a policy's optional check of its parameters.
template <class Policy>
void validate(const Policy& policy) {
  if constexpr (requires { policy.validate(); }) {
    policy.validate();
  }
}

} // namespace KINCOL_ISA
} // namespace kincol::detail
