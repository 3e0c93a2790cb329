#pragma once

#include <kincol/detail/base/isa.hpp>

#include <new>
#include <vector>

namespace kincol::detail::inline KINCOL_ISA {

/// Runs an action that allocates, and returns whether there was memory for it.
bool finds_memory(const auto& action) {
#ifdef __cpp_exceptions
  try {
    action();
  } catch (const std::bad_alloc&) {
    return false;
  }
#else
  action();
#endif
  return true;
}

/// The calling thread's own T. It keeps its memory from call to call, and nothing about cells.
template <class T>
T& of_this_thread() {
  thread_local T own;
  return own;
}

/// Makes a buffer at least this long. What it held is lost.
template <class T>
void grow(std::vector<T>& buffer, std::size_t size) {
  if (buffer.size() < size) {
    buffer = std::vector<T>(); // first, so that both never exist at once
    buffer.resize(size + size / 4);
  }
}

} // namespace kincol::detail::inline KINCOL_ISA
