#pragma once

// Views that give particles a species and internal energies.

#include <kincol/stores/field.hpp>
#include <kincol/stores/selection.hpp>

#include <algorithm>
#include <limits>

namespace kincol {

namespace detail {

template <class T>
KINCOL_INLINE void write_at(const Strided<T>& field, std::size_t i, std::size_t component,
                            T value) {
  auto* first = static_cast<std::byte*>(const_cast<void*>(field.data()));
  std::memcpy(first + i * field.stride_in_bytes() + component * sizeof(T), &value, sizeof(T));
}

template <class T>
struct EnergySource : ReadSource<T> {
  KINCOL_INLINE void set(std::size_t i, std::size_t /*component*/, double value) const {
    write_at(this->values, i, 0, static_cast<T>(value));
  }
};

template <class T>
struct SpeciesSource : ReadSource<T> {
  KINCOL_INLINE void set(std::size_t i, std::size_t /*component*/, double value) const {
    write_at(this->values, i, 0, static_cast<T>(static_cast<int>(value)));
  }
  /// A Strided's type does not tell.
  [[nodiscard]] KINCOL_INLINE bool is_writable() const { return this->values.is_writable(); }
};

/// Whether the type itself says that the numbers are const.
template <class Argument>
concept ConstField = std::is_const_v<std::remove_pointer_t<std::decay_t<Argument>>> ||
    requires(Argument&& field) {
  requires std::is_const_v<std::remove_pointer_t<decltype(std::ranges::data(field))>>;
};

template <class Declaration, class Particles, Field Energies>
KINCOL_PER_ISA auto with_energies(Particles&& particles, Energies&& energies, const char* name) {
  const auto source = read_source(std::forward<Energies>(energies), particles, name);
  if constexpr (ConstField<Energies> || !Store<std::remove_reference_t<Particles>>) {
    return attach<Declaration>(std::forward<Particles>(particles), source);
  } else {
    if (!source.values.is_writable()) {
      fail({"the ", name, " are const, but the velocities are not"});
    }
    return attach<Declaration>(std::forward<Particles>(particles),
                               EnergySource<ValueOf<Energies>>{source});
  }
}

template <class T>
struct LevelSource {
  Strided<T> first_mode;
  std::size_t modes;

  [[nodiscard]] KINCOL_INLINE std::size_t components() const { return modes; }

  /// A level beyond the type's range stays at the largest that it holds.
  KINCOL_INLINE void set(std::size_t i, std::size_t mode, double level) const {
    const auto most = static_cast<double>(std::numeric_limits<T>::max());
    write_at(first_mode, i, mode, static_cast<T>(std::min(level, most)));
  }
};

} // namespace detail

/// A view of a store in which particle i is of the species ids[i], its place in the Mixture. Only a
/// Reactor writes them.
template <class Particles, Field Ids>
requires ReadableStore<std::remove_reference_t<Particles>> &&
    (!std::floating_point<detail::ValueOf<Ids>>) [[nodiscard]] KINCOL_PER_ISA
    auto with_species(Particles&& particles, Ids&& ids) {
  const auto source = detail::read_source(std::forward<Ids>(ids), particles, "species");
  using Source = std::conditional_t<detail::ConstField<Ids>, decltype(source),
                                    detail::SpeciesSource<detail::ValueOf<Ids>>>;
  return detail::attach<detail::fields::Species>(std::forward<Particles>(particles),
                                                 Source{source});
}

/// A view of a store in which molecule i has the rotational energy energies[i].
template <class Particles, Field Energies>
requires ReadableStore<std::remove_reference_t<Particles>> && Precision<detail::ValueOf<Energies>>
[[nodiscard]] KINCOL_PER_ISA auto with_rotation(Particles&& particles, Energies&& energies) {
  return detail::with_energies<detail::fields::Rotation>(
      std::forward<Particles>(particles), std::forward<Energies>(energies), "rotational energies");
}

/// The same for the vibrational energy, of all modes together.
template <class Particles, Field Energies>
requires ReadableStore<std::remove_reference_t<Particles>> && Precision<detail::ValueOf<Energies>>
[[nodiscard]] KINCOL_PER_ISA auto with_vibration(Particles&& particles, Energies&& energies) {
  return detail::with_energies<detail::fields::Vibration>(
      std::forward<Particles>(particles), std::forward<Energies>(energies), "vibrational energies");
}

/// A view of a store that also keeps the level of each vibrational mode, as `modes` integers side
/// by side for each molecule. They are written whenever its vibrational energy is, and never read.
template <class Particles, Field Levels>
requires ReadableStore<std::remove_reference_t<Particles>> && std::integral<detail::ValueOf<Levels>>
[[nodiscard]] KINCOL_PER_ISA auto with_vibrational_levels(Particles&& particles, Levels&& levels,
                                                          std::size_t modes) {
  using Level = detail::ValueOf<Levels>;
  const auto size = static_cast<std::size_t>(particles.size());
  auto first = detail::checked_field(std::forward<Levels>(levels), size * modes, "levels");
  if (!first.is_writable()) {
    detail::fail("the levels are const, but must be written");
  }
  if constexpr (!std::same_as<std::remove_cvref_t<Levels>, Strided<Level>>) {
    first = {static_cast<Level*>(const_cast<void*>(first.data())), modes * sizeof(Level)};
  }
  detail::checked_stride(first.stride_in_bytes(), modes * sizeof(Level));
  return detail::attach<detail::fields::Levels>(std::forward<Particles>(particles),
                                                detail::LevelSource<Level>{first, modes});
}

} // namespace kincol
