// The step of molecules and mixtures on uniform cells.
#pragma once

#include <kincol/detail/c/collide.hpp>

// NOLINTNEXTLINE(modernize-concat-nested-namespaces): they are
namespace kincol::detail::inline KINCOL_ISA::c_interface {

// NOLINTNEXTLINE(misc-definitions-in-headers): one source file includes it
Summary collide_molecules(const Call& call) {
  return call.collide_uniform<true>();
}

} // namespace kincol::detail::inline KINCOL_ISA::c_interface
