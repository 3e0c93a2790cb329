// The step of molecules and mixtures under KINCOL_LINEAR_FIT.
#pragma once

#include <kincol/detail/c/collide.hpp>

// NOLINTNEXTLINE(modernize-concat-nested-namespaces): they are
namespace kincol::detail::inline KINCOL_ISA::c_interface {

// NOLINTNEXTLINE(misc-definitions-in-headers): one source file includes it
Summary collide_fitted_molecules(const Call& call) {
  return call.collide_fitted<true>();
}

} // namespace kincol::detail::inline KINCOL_ISA::c_interface
