#pragma once

#include <kincol/detail/gas/table.hpp>
#include <kincol/stores/fields.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Fails, naming the field, if the store lacks one that the gas needs.
template <bool ToWrite, class Particles>
void require_fields(Particles& store, const GasTable& table) {
  const auto lacks = [](const std::string& method, const char* view) {
    fail("the gas needs a store with " + method + ": give it that method, or wrap it in " + view);
  };
  if (table.size() > 1 && !Reads<Particles, fields::Species>) {
    lacks("species(i)", "with_species()");
  }
  const auto require_energy = [&]<class Field>(Field /*field*/, std::size_t kind,
                                               const char* view) {
    if (table.any_has(kind) && !Reads<Particles, Field>) {
      lacks(std::string(Field::name) + "(i)", view);
    }
    if (table.any_has(kind) && ToWrite && !Writes<Particles, Field>) {
      lacks("set_" + std::string(Field::name) + "(i, e)", view);
    }
  };
  require_energy(fields::Rotation{}, rotational, "with_rotation()");
  require_energy(fields::Vibration{}, vibrational, "with_vibration()");
  for (const Species& species : table.species) {
    const std::size_t modes = species.vibration.temperatures.size();
    if (!species.vibration.continuous && modes > fields::Levels::components(store)) {
      fail("a species has " + std::to_string(modes) + " vibrational modes, but the store keeps " +
           std::to_string(fields::Levels::components(store)) + " levels");
    }
  }
}

template <class Field, class Particles>
void set_if_kept([[maybe_unused]] Particles& particles, [[maybe_unused]] std::size_t i,
                 [[maybe_unused]] std::size_t component, [[maybe_unused]] double value) {
  if constexpr (Writes<Particles, Field>) {
    Field::set(particles, i, component, value);
  }
}

} // namespace kincol::detail::inline KINCOL_ISA
