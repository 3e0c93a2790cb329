#pragma once

#include <kincol/detail/base/isa.hpp>

#if KINCOL_X86_BITS
#include <xmmintrin.h>
#else
#include <cfenv>
#endif

namespace kincol::detail::inline KINCOL_ISA {

/// While it lives, no floating-point exception traps; afterwards the host's traps and flags are as
/// they were. Lanes that hold padding or a bad cell compute garbage, which is then discarded.
/// Guarding each operation instead would not do: compilers move arithmetic ahead of its guard.
class MaskedTraps {
public:
  MaskedTraps(const MaskedTraps&) = delete;
  MaskedTraps& operator=(const MaskedTraps&) = delete;

#if KINCOL_X86_BITS
  // feholdexcept would also save the x87 state, which takes as long as a small cell.
  MaskedTraps() : saved_(_mm_getcsr()) {
    if ((saved_ & _MM_MASK_MASK) != _MM_MASK_MASK) {
      _mm_setcsr(saved_ | _MM_MASK_MASK);
    }
  }
  ~MaskedTraps() {
    if (_mm_getcsr() != saved_) {
      _mm_setcsr(saved_);
    }
  }

private:
  unsigned saved_;
#else
  MaskedTraps() {
    std::feholdexcept(&saved_);
  }
  ~MaskedTraps() {
    std::fesetenv(&saved_);
  }

private:
  std::fenv_t saved_{};
#endif
};

} // namespace kincol::detail::inline KINCOL_ISA
