// One cell's reactions, one event after the other, on a copy of its particles.
// docs/theory/reactions.md has the same steps.
#pragma once

#include <kincol/detail/chemistry/event_rates.hpp>
#include <kincol/detail/chemistry/pools.hpp>
#include <kincol/detail/chemistry/products.hpp>
#include <kincol/detail/chemistry/unevenness.hpp>

#include <optional>
#include <utility>

namespace kincol::detail::inline KINCOL_ISA {

/// It keeps its memory from cell to cell.
template <std::size_t Dims>
class ReactingCell {
public:
  ReactingCell(const Mechanism& mechanism, const Range& range)
      : mechanism_(mechanism), gas_(*mechanism.gas), range_(range) {}

  /// The caller fills these two. Afterwards each particle has its fate.
  std::vector<Particle<Dims>> particles;
  Coordinates<double, Dims> origin;
  /// The channel of each event. While there is none, the particles are as they were.
  std::vector<const Channel*> events;

  /// `unit` is the host's weight of a particle whose weight is 1, and has the new unit afterwards.
  [[gnu::noinline]] Status react(const Cell& cell, const BlockSource& noise, double& unit,
                                 bool is_weighted) {
    events.clear();
    unit *= is_weighted ? normalise_weights<Dims>(particles) : 1.0;
    find_moments<Dims>(moments_, particles, origin, gas_, range_);
    if (is_weighted && !is_within(moments_.amount, 1.5, 1e50)) {
      return is_finite(moments_.amount) ? Status::too_few_particles : Status::invalid_weight;
    }
    if (moments_.status != Status::ok || mechanism_.channels.empty()) {
      return moments_.status;
    }
    composition_.start<Dims>(particles, std::span(moments_.amounts).first(gas_.size()),
                             is_weighted ? unit : 0.0);
    exposures_ = exposures_of(cell, moments_.amount);
    own_ = heat_ = {moments_.thermal_energy, 1.5 * (moments_.amount - moments_.parameters)};
    find_unevenness(cell);

    // Most cells have no trial, and an estimate of their rates shows that.
    const double estimate = rough_trials(mechanism_, composition_, moments_.most_vibration, heat_,
                                         uneven_, exposures_, moments_.amount);
    const double chance = is_within(estimate, 0.0, 1.0) ? std::max(estimate, 1.0 / 64) : 1.0;
    const double uniform = first_uniform(noise, cell.id, screening_block);
    if (uniform >= chance) {
      return Status::ok;
    }
    Variates random(noise, cell.id, 0);
    is_sorted_ = false;
    const double total = find_rates();
    // Where the estimate was too low, the cell makes up for the steps in which it is passed over.
    const Status status = chance == 1 || total <= chance
                              ? run(cell, total, 1.0, -std::log1p(-uniform), random)
                              : run(cell, total, 1 / chance, random.exponential(), random);
    return status != Status::ok || events.empty() ? status : finish();
  }

  [[nodiscard]] std::span<const double> levels_of(const Particle<Dims>& one) const {
    const std::size_t modes = quanta_of(gas_.species[one.species].vibration).size();
    return {modes > 0 ? levels_[one.levels - 1].data() : nullptr, modes};
  }

private:
  /// A channel, for the molecules of one level or for all.
  struct Offer {
    const Channel* channel;
    std::optional<std::size_t> level;
    /// ln k̂ of the most excited of them, and their mean number of events in the step at that rate.
    double log_of_rate;
    double events;
  };

  /// A step may take 1,000 events and 10,000 trials per particle. Once each particle has had 20
  /// trials, the reactions are going back and forth, and a rate far beyond those limits will not
  /// fall.
  static bool is_too_stiff(double expected_each, double trials_each, double events_each) {
    return !is_within(expected_each, 0.0, 1e200) || events_each > 1000 || trials_each > 1e4 ||
           (trials_each > 20 && expected_each > 1e9);
  }

  /// Draws events for this many steps. `wait` is the exponential number of the first.
  Status run(const Cell& cell, double total, double left, double wait, Variates& random) {
    const auto count = static_cast<double>(particles.size());
    for (double trials = 0; total > 0; ++trials, wait = random.exponential()) {
      if (is_too_stiff(total * left / count, trials / count,
                       static_cast<double>(events.size()) / count)) {
        return Status::time_step_too_large;
      }
      left -= wait / total;
      if (left < 0) {
        break;
      }
      const double target = total * random.uniform();
      if (!is_sorted_) {
        // Level by level the rates are lower, and a target beyond their sum is no event.
        sort();
        total = find_rates();
      }
      if (target < total && try_event(pick_offer(target), cell, random)) {
        total = find_rates();
      }
    }
    return is_finite(total) ? Status::ok : Status::time_step_too_large;
  }

  /// Gives the particles their weights, and the cell its energy.
  Status finish() {
    double thermal_energy = own_.energy;
    if (composition_.is_weighted()) {
      // Changed weights have changed the internal energy too.
      thermal_energy = moments_.thermal_energy + moments_.internal_energy + released_;
      composition_.settle<Dims>(particles);
      for (const Particle<Dims>& one : particles) {
        thermal_energy -=
            one.weight * (one.energies[rotational] + one.energies[vibrational]) / gas_.boltzmann();
      }
    }
    if (thermal_energy <= 0 && composition_.is_weighted()) {
      return Status::too_few_particles;
    }
    return restore_energy<Dims>(particles, moments_, thermal_energy, gas_, range_);
  }

  /// Returns the sum of the offers' events.
  double find_rates() {
    offers_.clear();
    double total = 0.0;
    for (const Channel& channel : mechanism_.channels) {
      const auto offer = [&](std::optional<std::size_t> level, double vibration, double share) {
        if (!is_open(channel, vibration)) {
          return;
        }
        if (const double exposure = exposure_of(channel, composition_, exposures_); exposure > 0) {
          const double log = log_of_rate(channel, vibration);
          total +=
              offers_.emplace_back(Offer{&channel, level, log, share * exposure * exponential(log)})
                  .events;
        }
      };
      const std::size_t s = channel.consumed[0];
      if (channel.favouring > 0 && is_sorted_) {
        pools_[s].for_each_level([&](std::size_t level) {
          const Pools::Pool& pool = pools_[s][level];
          offer(level, pool.most_vibration,
                static_cast<double>(pool.places.size()) / composition_.counts[s]);
        });
      } else {
        offer(std::nullopt, moments_.most_vibration[s], 1.0);
      }
    }
    return total;
  }

  void find_unevenness(const Cell& cell) {
    uneven_ = {};
    if (mechanism_.is_quiet && heat_.energy > 0) {
      const CellScales scales =
          scales_of(species_in<max_species>(gas_, ~std::uint64_t{0}), moments_.amounts,
                    gas_.gas_constant * temperature(), cell.number_density);

      const bool is_pairwise =
          mechanism_.limits && axes_to_fit(*mechanism_.limits, cell.dt, scales,
                                           extent_of(moments_.geometry.widths(), cell),
                                           static_cast<double>(particles.size()));
      if (!is_pairwise) {
        uneven_ = left_by_quiet(moments_, cell, scales, amounts(), temperature(), gas_);
      }
    }
    if constexpr (Dims > 0) {
      find_rises<Dims>(uneven_, particles, moments_, origin, gas_);
    }
  }

  [[nodiscard]] std::span<const double> amounts() const {
    return std::span(composition_.amounts).first(gas_.size());
  }
  /// Whether a molecule with this vibrational energy can react at all.
  [[nodiscard]] bool is_open(const Channel& channel, double vibration) const {
    const double e = vibration / gas_.boltzmann();
    const double threshold = favoured(channel.threshold(), channel, e);
    return threshold < heat_.energy &&
           composition_.event_weight(channel) * threshold < own_.energy &&
           !is_frozen(channel, favoured(channel.barrier, channel, e), heat_);
  }

  [[nodiscard]] double barrier_of(const Channel& channel, double vibration) const {
    return favoured(channel.barrier, channel, vibration / gas_.boltzmann());
  }

  [[nodiscard]] double log_of_rate(const Channel& channel, double vibration) const {
    return log_of_mean_rate(channel.factor, barrier_of(channel, vibration), heat_, uneven_);
  }

  [[nodiscard]] double temperature() const { return heat_.energy / heat_.shape; }

  [[nodiscard]] const Offer& pick_offer(double target) const {
    std::size_t picked = 0;
    for (std::size_t k = 0; k < offers_.size() && target >= 0; target -= offers_[k++].events) {
      picked = k;
    }
    return offers_[picked];
  }

  /// Lists the particles by species and level, and leaves them their velocities about the fit.
  void sort() {
    for (std::size_t s = 0; s < gas_.size(); ++s) {
      pools_[s].start(mechanism_.quanta[s]);
    }
    vacancies_.clear();
    levels_.clear();
    for (std::size_t i = 0; i < particles.size(); ++i) {
      Particle<Dims>& one = particles[i];
      pools_[one.species].add(i, one.energies[vibrational]);
      unrolled<3>([&](auto k) { one.velocity[k] -= moments_.flow[k].at(one.y); });
    }
    first_temperature_ = temperature();
    released_ = 0.0;
    is_sorted_ = true;
  }

  struct Pick {
    std::size_t level;
    std::size_t place;
  };

  /// One of a species at random, from this level or from any.
  Pick pick(std::size_t species, std::optional<std::size_t> level, Variates& random,
            bool is_second_of_two = false) {
    Pools& pools = pools_[species];
    const std::size_t from =
        level ? *level
              : pools.level_of(random.uniform() *
                               (composition_.counts[species] - (is_second_of_two ? 1 : 0)));
    return {from, pools.pick(from, random.uniform())};
  }

  bool try_event(const Offer& offer, const Cell& cell, Variates& random) {
    const Channel& channel = *offer.channel;
    const Pick first = pick(channel.consumed[0], offer.level, random);
    const double vibration = particles[first.place].energies[vibrational];
    if (!is_open(channel, vibration) ||
        (channel.favouring > 0 &&
         random.exponential() < offer.log_of_rate - log_of_rate(channel, vibration))) {
      return false;
    }
    if (events.empty()) {
      reserve_.start(amounts(), first_temperature_, cell, gas_);
    }
    const double converted = composition_.event_weight(channel);
    pools_[channel.consumed[0]].take(first.level);
    reactants_.assign(1, first.place);
    if (const std::size_t s = channel.consumed.back(); channel.consumed.size() == 2) {
      const Pick second = pick(s, std::nullopt, random, s == channel.consumed[0]);
      pools_[s].take(second.level);
      reactants_.push_back(second.place);
    }
    places_.clear();
    for (const std::size_t place : reactants_) {
      take(place, converted, random);
    }
    const double barrier = barrier_of(channel, vibration);
    produce(channel, converted,
            {heat_.energy - barrier,
             heat_.shape + log_of_cell_rate(channel.factor, barrier, heat_).exponent},
            random);
    events.push_back(&channel);
    return true;
  }

  /// Takes a reactant's weight out of the moments. Its place is free if it is used up.
  void take(std::size_t place, double converted, Variates& random) {
    const Particle<Dims>& one = particles[place];
    reserve_.add(one.species, -converted,
                 one.fate == Fate::unchanged ? first_temperature_ : temperature());
    if (composition_.remove(one.species, gas_.masses[one.species], converted, one.weight, random)) {
      places_.push_back(place);
    } else {
      pools_[one.species].add(place, one.energies[vibrational]);
    }
  }

  /// Puts the products in the reactants' places, with their common velocity.
  void produce(const Channel& channel, double converted, const ThermalEnergy& left,
               Variates& random) {
    double available = own_.energy / converted + channel.heat;
    Triple<double> momentum{};
    double mass = 0.0;
    for (const std::size_t place : reactants_) {
      const Particle<Dims>& one = particles[place];
      available += (one.energies[rotational] + one.energies[vibrational]) / gas_.boltzmann();
      momentum = add_scaled(momentum, gas_.masses[one.species], one.velocity);
      mass += gas_.masses[one.species];
    }
    const std::size_t count = channel.produced.size();
    std::array<Product, 3> products;
    own_.energy = converted * (available - draw_products(std::span(products).first(count), channel,
                                                         left, available, gas_, random));
    own_.shape = std::max(
        own_.shape +
            1.5 * converted * (static_cast<double>(count) - static_cast<double>(reactants_.size())),
        1.5);
    released_ += converted * channel.heat;
    Triple<double> weights{};
    for (std::size_t p = 0; p < count; ++p) {
      weights[p] = composition_.add(channel.produced[p], gas_.masses[channel.produced[p]],
                                    converted, random);
      reserve_.add(channel.produced[p], converted, temperature());
    }
    resize_places(static_cast<std::size_t>(
        std::count_if(weights.begin(), weights.end(), [](double weight) { return weight > 0; })));
    // The velocities stay at the first temperature until the end, so new ones are drawn at it too.
    Triple<Triple<double>> relative{};
    for (std::size_t p = 0; count > 1 && p < count; ++p) {
      const double m = gas_.masses[channel.produced[p]];
      relative[p] = scaled(std::sqrt(gas_.gas_constant * first_temperature_ / m),
                           {random.normal(), random.normal(), random.normal()});
      momentum = add_scaled(momentum, -m, relative[p]);
    }
    for (std::size_t p = 0, placed = 0; p < count; ++p) {
      if (weights[p] > 0) {
        put(places_[placed++], channel.produced[p], weights[p],
            add_scaled(relative[p], 1 / mass, momentum), products[p]);
      }
    }
    heat_ = reserve_.shared_with(own_);
  }

  /// Gives up places, or makes more beside the first reactant.
  void resize_places(std::size_t count) {
    while (count < places_.size()) {
      // The host has less to do if one of its own particles stays.
      if (particles[places_.front()].fate == Fate::born) {
        std::swap(places_.front(), places_.back());
      }
      Fate& fate = particles[places_.back()].fate;
      fate = fate == Fate::born ? Fate::vacant : Fate::dead;
      if (fate == Fate::vacant) {
        vacancies_.push_back(places_.back());
      }
      places_.pop_back();
    }
    while (places_.size() < count) {
      Particle<Dims> child = particles[reactants_[0]];
      child.fate = Fate::born;
      if (vacancies_.empty()) {
        child.levels = 0;
        places_.push_back(particles.size());
        particles.push_back(child);
      } else {
        places_.push_back(vacancies_.back());
        vacancies_.pop_back();
        child.levels = particles[places_.back()].levels;
        particles[places_.back()] = child;
      }
    }
  }

  void put(std::size_t place, std::size_t species, double weight, const Triple<double>& velocity,
           const Product& product) {
    Particle<Dims>& one = particles[place];
    one.species = species;
    one.weight = weight;
    one.velocity = velocity;
    one.energies = {gas_.boltzmann() * product.energies[rotational],
                    gas_.boltzmann() * product.energies[vibrational]};
    one.fate = one.fate == Fate::born ? Fate::born : Fate::changed;
    if (const std::size_t modes = quanta_of(gas_.species[species].vibration).size(); modes > 0) {
      if (one.levels == 0) {
        levels_.emplace_back();
        one.levels = static_cast<std::uint32_t>(levels_.size());
      }
      std::copy_n(product.levels.begin(), modes, levels_[one.levels - 1].begin());
    }
    pools_[species].add(place, one.energies[vibrational]);
  }

  const Mechanism& mechanism_;
  const GasTable& gas_;
  Range range_;
  ChemistryMoments<Dims> moments_;
  /// As the events so far have left it, and as the rates see it.
  ThermalEnergy own_;
  ThermalEnergy heat_;
  Composition composition_;
  Triple<double> exposures_;
  Unevenness uneven_;
  std::vector<Offer> offers_;

  // Only for a cell in which an event is tried.
  bool is_sorted_;
  double first_temperature_;
  InternalReserve reserve_;
  PerSpecies<Pools, max_species> pools_;
  /// The heats of the events so far.
  double released_;
  /// Of the reactants of the event at hand, of those among them that are used up, and of particles
  /// that were born and are gone again.
  std::vector<std::size_t> reactants_;
  std::vector<std::size_t> places_;
  std::vector<std::size_t> vacancies_;
  std::vector<std::array<double, max_vibrational_modes>> levels_;
};

} // namespace kincol::detail::inline KINCOL_ISA
