#pragma once

#include <kincol/detail/simd/number.hpp>
#include <kincol/status.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// The status of a cell. The first cause stands.
template <class Number>
struct Verdict {
  Number status;

  [[nodiscard]] Condition<Number> ok() const { return status == Number(0.0); }

  void require(const Condition<Number>& holds, Status otherwise) {
    status = choose(holds, status, choose(ok(), static_cast<double>(otherwise), status));
  }

  /// For reports, which hold no garbage.
  [[nodiscard]] Number zero_unless_ok(const Number& value) const {
    return choose(ok(), value, 0.0);
  }
};

} // namespace kincol::detail::inline KINCOL_ISA
