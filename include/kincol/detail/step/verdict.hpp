#pragma once

#include <kincol/detail/number.hpp>
#include <kincol/status.hpp>

namespace kincol::detail {
inline namespace KINCOL_ISA {

/// The status of each cell of a block. The first cause stands.
struct Verdict {
  Lanes status;

  [[nodiscard]] KINCOL_INLINE LaneMask ok() const { return status == Lanes(0.0); }

  KINCOL_INLINE void require(const LaneMask& holds, Status otherwise) {
    status = choose(holds, status, choose(ok(), static_cast<double>(otherwise), status));
  }

  /// For reports, which hold no garbage.
  [[nodiscard]] KINCOL_INLINE Lanes zero_unless_ok(const Lanes& value) const {
    return choose(ok(), value, 0.0);
  }
};

} // namespace KINCOL_ISA
} // namespace kincol::detail
