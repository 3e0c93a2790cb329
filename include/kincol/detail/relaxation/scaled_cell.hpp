// A cell and its particles as a step sees them, in units of the thermal speed.
#pragma once

#include <kincol/detail/moments/least_squares.hpp>
#include <kincol/detail/relaxation/decay.hpp>
#include <kincol/detail/rng/normals.hpp>

namespace kincol::detail::inline KINCOL_ISA {

// A particle as a scheme sees it, in its cell's own units, so that floats can hold it. Speeds are
// in units of the cell's √(RT), masses in those of the first species' m₀, and energies in m₀·RT.

/// The sizes that a gas and a store fix at compile time. Kinds counts the kinds of internal energy
/// that the particles carry: none, rotation, or both. Slots is the most species in a cell.
template <class T, std::size_t Dims, std::size_t Kinds, std::size_t Slots, bool Weighted>
struct GasLayout {
  using Number = T;
  static constexpr std::size_t dims = Dims;
  static constexpr std::size_t kinds = Kinds;
  static constexpr std::size_t slots = Slots;
  static constexpr bool weighted = Weighted;
  static constexpr bool mixed = Slots > 1;
};

/// One for each species in a cell.
template <class Layout, class Entry = typename Layout::Number>
using Each = std::array<Entry, Layout::slots>;

/// One for each kind of internal energy.
template <class Entry, std::size_t Kinds>
using PerKind = Coordinates<Entry, Kinds>;

template <class Number, std::size_t Dims, std::size_t Kinds>
struct ScaledParticle {
  /// About the cell's fit before the step.
  Triple<Number> c;
  /// Over the mean in its species. A place that only fills a vector has none.
  Number w;
  /// Along the fit's orthonormal coordinates.
  [[no_unique_address]] Coordinates<Number, Dims> y;
  [[no_unique_address]] PerKind<Number, Kinds> e;
  /// The rotational energy that it has drawn, or else −1.
  [[no_unique_address]] std::conditional_t<Kinds != 0, Number, Nothing> drawn;

  static auto fields(auto& p) { return tied(p.c, p.w, p.y, p.e, p.drawn); }
};

/// A molecule that is picked for its vibration, with its true weight and its energy in the gas's
/// units.
template <std::size_t Dims>
struct PickedOscillator {
  double weight;
  double energy;
  Coordinates<double, Dims> y;
};

// What a scheme is told of a cell, and what it answers.

/// Least squares in orthonormal coordinates, with the weights W = w·m.
template <class Number, std::size_t Dims>
struct OrthonormalFit {
  /// Σ W and its inverse
  Number mass;
  Number per_mass;
  /// How many coordinates are fitted, and 1 for each that is.
  Number dimensions;
  [[no_unique_address]] Coordinates<Number, Dims> is_fitted;

  [[nodiscard]] Affine<Number, Dims> operator()(const Projection<Number, Dims>& f) const {
    return {f.total * per_mass, times(per_mass, f.moment)};
  }
  [[nodiscard]] VelocityField<Number, Dims>
  operator()(const Triple<Projection<Number, Dims>>& v) const {
    return {(*this)(v[0]), (*this)(v[1]), (*this)(v[2])};
  }
};

/// The slope of the mean velocity along each coordinate.
template <class Number, std::size_t Dims>
using Shear = Coordinates<Triple<Number>, Dims>;

template <class Number, std::size_t Dims>
struct ScaledCell {
  /// Its `small` and `stress` are for the scheme to find.
  GasCell<Number> gas;
  OrthonormalFit<Number, Dims> fit;
  /// The number of particles, and (ΣW)²/ΣW²
  Number particles;
  Number effective_count;
  /// Σ W c cᵀ, and the weight of its degrees of freedom in one atomic gas
  Triangle<Number> products;
  Number freedom;
  [[no_unique_address]] Shear<Number, Dims> shear;
  /// Whether any of the cells has a wall. Then A/V times √(RT)·Δt, and the same of ∂y/∂n.
  bool has_walls;
  Number wall_area;
  [[no_unique_address]] Coordinates<Number, Dims> wall_normal;
  /// By Eq. (W4).
  Number wall_ratio = 1.0;

  [[nodiscard]] Condition<Number> weights_differ(const Number& count) const {
    return count < (1 - 1e-9) * particles;
  }
};

/// What the velocities must have at the end of a step.
template <class Number, std::size_t Dims>
struct Invariants {
  /// Σ W |c|²
  Number energy;
  /// J of Eq. (F3)
  [[no_unique_address]] Coordinates<Number, Dims> energy_moment;
  [[no_unique_address]] Shear<Number, Dims> shear;

  static auto fields(auto& i) { return tied(i.energy, i.energy_moment, i.shear); }
};

template <class Number, std::size_t Dims>
struct Diagnostics {
  CellStatus<Number> status;
  Number dt_over_tau;
  /// τ·p/μ
  double stress_rate;
  Number nu;
  Number prandtl;
  Condition<Number> nu_limited = Condition<Number>(false);
  Condition<Number> factors_limited = Condition<Number>(false);
  Condition<Number> fell_back = Condition<Number>(false);
  Condition<Number> quiet_faded = Condition<Number>(false);
  /// (Σw)²/Σw², and what particles_needed asks
  Number count;
  Condition<Number> has_scarce = Condition<Number>(false);
  Number means = 1.0;
  /// The sampling noise of the great weights heats a species of small ones.
  Condition<Number> heats_trace = Condition<Number>(false);
  /// In kelvin: of translation, rotation and vibration. One atomic gas leaves them to the caller.
  Triple<Number> temperatures{0.0, 0.0, 0.0};
  /// The pressure tensor over the density is Σ W c cᵀ over this.
  Number theta_divisor = 0.0;
  /// How much of a wall's correction was made, and what that adds to the shear.
  Number wall_share = 0.0;
  [[no_unique_address]] Shear<Number, Dims> shear_gain{};
  /// By what share the temperature rises along each orthonormal coordinate.
  [[no_unique_address]] Coordinates<Number, Dims> rises{};

  [[nodiscard]] Condition<Number> changes() const {
    return both(status.ok(), dt_over_tau > Number(0.0));
  }
};

// The stages of a step reach a cell's particles through a ScaledParticles, one species at a time.
// Its loops call a body with a ScaledParticle, and with the stage's coefficients `k` in the same
// kind of number. That is a vector of floats in lanes/sorted_runs.hpp, and a plain double in
// tests/support/plain_cell.hpp.
//
//   sum<Sums>(s, k, body)    body(particle, k, sums) adds to the sums, with the weights particle.w.
//                            They come back with the true weights, which are weight_unit(s) times
//                            those.
//   map<Sums>(s, k, body)    The same, but the body may change the particle. Both take a last
//                            argument that says in which cells, and then only c may change.
//   update(s, k, body)       body(particle, k, draws) changes the particle, with its Draws.
//   pick<Sums>(s, k, body)   body(particle, k, draws, sums) gets a rotor's RotorDraws.

template <class T>
concept ScaledParticles = requires(T& particles, std::size_t s) {
  { particles.species().size() } -> std::same_as<std::size_t>;
  { particles.weight_unit(s) } -> std::convertible_to<typename T::Layout::Number>;
  particles.unit_strain();
};

/// The species of one atomic gas.
struct OneSpecies {
  [[nodiscard]] static std::size_t size() { return 1; }
  [[nodiscard]] static double mass(std::size_t /*s*/) { return 1.0; }
};

/// Keeps a temperature positive where its fitted line is not.
inline constexpr float least_temperature = 0.05F;

template <class Number, std::size_t Dims>
KINCOL_INLINE Number temperature_at(const Affine<Number, Dims>& profile,
                                    const Coordinates<Number, Dims>& y) {
  return Dims == 0 ? Number(1.0F) : max(profile.at(y), Number(least_temperature));
}

} // namespace kincol::detail::inline KINCOL_ISA
