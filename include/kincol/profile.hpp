#pragma once

#include <kincol/stores/concept.hpp>

#include <concepts>

namespace kincol {

/// The gas relaxes to one mean velocity and one temperature a cell.
struct UniformCell {};

/// The gas relaxes to a mean velocity and a temperature that are linear in position, fitted by
/// least squares within each cell. For cells that are many mean free paths wide.
struct LinearFit {};

template <class T>
concept Profile = std::same_as<T, UniformCell> || std::same_as<T, LinearFit>;

/// A store that has what the profile needs: positions, for LinearFit.
template <class T, class InCell>
concept StoreFor = Store<std::remove_reference_t<T>> &&
    (std::same_as<InCell, UniformCell> || PositionedStore<std::remove_reference_t<T>>);

} // namespace kincol
