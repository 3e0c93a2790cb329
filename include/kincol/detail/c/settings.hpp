#pragma once

// From the C interface's settings to policies.

#include <kincol/detail/c/numbers.hpp>
#include <kincol/detail/c/species.hpp>
#include <kincol/kincol.hpp>

#include <variant>

// NOLINTNEXTLINE(modernize-concat-nested-namespaces): they are
namespace kincol::detail::inline KINCOL_ISA::c_interface {

inline double boltzmann_of(const kincol_settings& settings) {
  return settings.boltzmann_constant == 0 ? boltzmann_constant_si : settings.boltzmann_constant;
}

inline std::optional<Mixture> mixture_of(const kincol_settings& settings) {
  if (settings.species == nullptr && settings.species_count == 0 && settings.pair_count == 0) {
    return std::nullopt;
  }
  if (settings.mass != 0 || settings.diameter != 0 || settings.viscosity != 0) {
    fail("give either species or the numbers of one gas, not both");
  }
  std::vector<Species> species;
  for (const kincol_species& given :
       std::span(&required(settings.species, "species"), settings.species_count)) {
    species.push_back(species_of(given, boltzmann_of(settings)));
  }
  std::vector<Pair> pairs;
  for (std::size_t i = 0; i < settings.pair_count; ++i) {
    const kincol_pair& given = (&required(settings.pairs, "pairs"))[i];
    pairs.push_back({static_cast<std::size_t>(given.first), static_cast<std::size_t>(given.second),
                     given.diameter, given.omega, given.reference_temperature, given.alpha});
  }
  return Mixture(species, pairs);
}

inline PowerLawGas gas_of(const kincol_settings& settings) {
  if ((settings.diameter == 0) == (settings.viscosity == 0)) {
    fail("give the gas either a diameter or a viscosity");
  }
  if (settings.diameter == 0) {
    return kept(PowerLawGas{settings.mass, settings.viscosity, settings.omega,
                            settings.reference_temperature, boltzmann_of(settings)});
  }
  return kept(VssGas{settings.mass, settings.diameter, settings.omega,
                     settings.reference_temperature, settings.alpha == 0 ? 1 : settings.alpha,
                     boltzmann_of(settings)})
      .power_law();
}

/// Fp and Bgk are the first two with ν = 0.
using SomeOperator = std::variant<EsFp<>, EsBgk, CubicFp, Shakhov>;
using SomeIntegrator = std::variant<Exact, SecondOrder, ForwardEuler>;

inline SomeOperator operator_of(const kincol_settings& settings) {
  const double prandtl = settings.prandtl == 0 ? 2.0 / 3 : settings.prandtl;
  const std::array<SomeOperator, 6> choices{
      EsFp{},           EsBgk{},         EsFp{AdaptiveNu{0.0}}, EsBgk{FixedNu{0.0}},
      CubicFp{prandtl}, Shakhov{prandtl}};
  if (settings.collision_operator < 0 || settings.collision_operator > KINCOL_SHAKHOV) {
    fail("there is no collision operator " + std::to_string(settings.collision_operator));
  }
  if (settings.prandtl != 0 && settings.collision_operator < KINCOL_CUBIC_FP) {
    fail("only KINCOL_CUBIC_FP and KINCOL_SHAKHOV take a prandtl");
  }
  const SomeOperator& op = choices[static_cast<std::size_t>(settings.collision_operator)];
  std::visit([](const auto& chosen) { validate(chosen); }, op);
  return op;
}

inline SomeIntegrator integrator_of(const kincol_settings& settings) {
  if (settings.integrator < 0 || settings.integrator > KINCOL_FORWARD_EULER) {
    fail("there is no integrator " + std::to_string(settings.integrator));
  }
  return std::array<SomeIntegrator, 3>{
      Exact{}, SecondOrder{}, ForwardEuler{}}[static_cast<std::size_t>(settings.integrator)];
}

/// Either noise, chosen at run time.
class SomeStream {
public:
  SomeStream(bool is_aes, std::uint64_t seed, std::uint64_t step) : stream_(ArsStream(seed, step)) {
    if (!is_aes) {
      stream_ = PhiloxStream(seed, step);
    }
  }

  template <std::size_t Abreast>
  [[nodiscard]] KINCOL_INLINE auto words(const std::array<Words, Abreast>& ids,
                                         const std::array<Words, Abreast>& blocks) const {
    const auto* philox = std::get_if<PhiloxStream>(&stream_);
    return philox != nullptr ? random_words(*philox, ids, blocks)
                             : random_words(*std::get_if<ArsStream>(&stream_), ids, blocks);
  }

  RandomBlock operator()(std::uint64_t id, std::uint32_t block) const {
    return std::visit([&](const auto& stream) { return stream(id, block); }, stream_);
  }

private:
  std::variant<ArsStream, PhiloxStream> stream_;
};

struct SomeNoise {
  bool is_aes;
  std::uint64_t seed;

  [[nodiscard]] SomeStream at_step(std::uint64_t step) const { return {is_aes, seed, step}; }
};

/// Checked settings.
struct Setup {
  SomeOperator op;
  SomeIntegrator integrator;
  SomeNoise noise;
  bool fits;
  bool is_quiet;
  std::optional<Mixture> mixture;
  /// Set if the gas is one atomic species, however it was given.
  std::optional<PowerLawGas> atoms;

  explicit Setup(const kincol_settings& settings) : Setup(settings, mixture_of(settings)) {}

  /// With a gas from elsewhere.
  Setup(const kincol_settings& settings, std::optional<Mixture> gas)
      : op(operator_of(settings)),
        integrator(integrator_of(settings)), noise{settings.noise == KINCOL_AES_NOISE,
                                                   settings.seed},
        fits(settings.profile == KINCOL_LINEAR_FIT), is_quiet(settings.quiet != 0),
        mixture(std::move(gas)) {
    require("noise", settings.noise, noise.is_aes || settings.noise == KINCOL_COUNTER_NOISE,
            "KINCOL_COUNTER_NOISE or KINCOL_AES_NOISE");
    require("profile", settings.profile, fits || settings.profile == KINCOL_UNIFORM_CELL,
            "KINCOL_UNIFORM_CELL or KINCOL_LINEAR_FIT");
    if (!mixture) {
      atoms = gas_of(settings);
    } else if (table().size() == 1 && !table().any_has(rotational) &&
               !table().any_has(vibrational)) {
      atoms = table().species[0].as_atom().power_law();
    }
    if (settings.collision_operator >= KINCOL_CUBIC_FP && (fits || !atoms)) {
      fail("KINCOL_CUBIC_FP and KINCOL_SHAKHOV need one atomic gas on uniform cells");
    }
    if (settings.collision_operator >= KINCOL_CUBIC_FP && is_quiet) {
      fail("KINCOL_CUBIC_FP and KINCOL_SHAKHOV cannot take quiet steps");
    }
  }

  [[nodiscard]] const Mixture& species() const {
    if (!mixture) {
      fail("the collider was not made from species");
    }
    return *mixture;
  }
  [[nodiscard]] const GasTable& table() const { return *table_of(species()); }
};

} // namespace kincol::detail::inline KINCOL_ISA::c_interface

// NOLINTNEXTLINE(readability-identifier-naming): the name is C's
struct kincol_collider {
  kincol::detail::c_interface::Setup setup;
};
