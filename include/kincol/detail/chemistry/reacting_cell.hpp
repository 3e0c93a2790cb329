// One cell's reactions, one event after the other, on a copy of its particles.
// docs/theory/reactions.md has the same steps.
#pragma once

#include <kincol/detail/chemistry/event_rates.hpp>
#include <kincol/detail/chemistry/internal_reserve.hpp>
#include <kincol/detail/chemistry/products.hpp>
#include <kincol/detail/chemistry/restore_energy.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// It keeps its memory from cell to cell.
template <std::size_t Dims>
class ReactingCell {
public:
  explicit ReactingCell(const Mechanism& mechanism) : mechanism_(mechanism), gas_(*mechanism.gas) {}

  /// The caller fills these two. Afterwards each particle has its fate.
  std::vector<Reactant<Dims>> particles;
  Coordinates<double, Dims> origin;
  /// The channel of each event. While there is none, the particles are as they were.
  std::vector<const Channel*> events;

  [[gnu::noinline]] Status react(const Cell& cell, const BlockSource& noise) {
    events.clear();
    take_inventory<Dims>(inventory_, particles, origin, gas_);
    if (inventory_.status != Status::ok) {
      return inventory_.status;
    }
    const auto count = static_cast<double>(particles.size());
    const Triple<double> exposures = exposures_of(cell, count);
    own_ = heat_ = {inventory_.thermal_energy, 1.5 * (count - inventory_.parameters)};
    is_sorted_ = false;
    Variates random(noise, cell.id, 0);
    double total = find_rates(exposures);
    // Time counts in steps.
    for (double left = 1.0; total > 0;) {
      if (!is_within(total, 0.0, 1e200) ||
          static_cast<double>(events.size()) > most_events_each * count) {
        return Status::time_step_too_large;
      }
      left -= random.exponential() / total;
      if (left < 0) {
        break;
      }
      if (try_event(pick_channel(total * random.uniform()), cell, random)) {
        total = find_rates(exposures);
      }
    }
    if (!is_finite(total)) {
      return Status::time_step_too_large;
    }
    return events.empty() ? Status::ok
                          : restore_energy<Dims>(particles, inventory_, own_.energy, gas_);
  }

  [[nodiscard]] std::span<const double> levels_of(const Reactant<Dims>& one) const {
    const std::size_t modes = quanta_of(gas_.species[one.species].vibration).size();
    return {modes > 0 ? levels_[one.levels - 1].data() : nullptr, modes};
  }

private:
  static constexpr double most_events_each = 1000;

  double find_rates(const Triple<double>& exposures) {
    rates_.clear();
    double total = 0.0;
    for (const Channel& channel : mechanism_.channels) {
      const double barrier = barrier_of(channel, most_vibration(channel));
      total += rates_.emplace_back(
          can_pay(barrier) ? most_events(channel, counts(), barrier, heat_, exposures) : 0.0);
    }
    return total;
  }

  [[nodiscard]] std::span<const double> counts() const {
    return std::span(inventory_.counts).first(gas_.size());
  }
  [[nodiscard]] bool can_pay(double barrier) const {
    return barrier < std::min(heat_.energy, own_.energy);
  }
  [[nodiscard]] double temperature() const { return heat_.energy / heat_.shape; }

  [[nodiscard]] double most_vibration(const Channel& channel) const {
    return inventory_.most_vibration[channel.consumed[0]] / gas_.boltzmann();
  }

  [[nodiscard]] const Channel& pick_channel(double target) const {
    std::size_t picked = 0;
    for (std::size_t c = 0; c < rates_.size() && target >= 0; target -= rates_[c++]) {
      picked = rates_[c] > 0 ? c : picked;
    }
    return mechanism_.channels[picked];
  }

  /// Lists the particles by species, and leaves them their velocities about the fit.
  void sort() {
    for (auto& pool : pools_) {
      pool.clear();
    }
    vacancies_.clear();
    levels_.clear();
    for (std::size_t i = 0; i < particles.size(); ++i) {
      Reactant<Dims>& one = particles[i];
      pools_[one.species].push_back(i);
      unrolled<3>([&](auto k) { one.velocity[k] -= inventory_.flow[k].at(one.y); });
    }
    first_temperature_ = temperature();
    is_sorted_ = true;
  }

  /// Moves one of a species, at random, to the end of its pool, and returns its place.
  std::size_t pick(std::size_t species, Variates& random) {
    std::vector<std::size_t>& pool = pools_[species];
    std::swap(pool[static_cast<std::size_t>(random.uniform() * static_cast<double>(pool.size()))],
              pool.back());
    return pool.back();
  }

  bool try_event(const Channel& channel, const Cell& cell, Variates& random) {
    if (!is_sorted_) {
      sort();
    }
    const std::size_t first = pick(channel.consumed[0], random);
    const double barrier =
        barrier_of(channel, particles[first].energies[vibrational] / gas_.boltzmann());
    if (!can_pay(barrier)) {
      return false;
    }
    const PowerLaw rate = log_of_cell_rate(channel.factor, barrier, heat_);
    if (channel.help > 0 &&
        random.exponential() <
            log_of_cell_rate(channel.factor, barrier_of(channel, most_vibration(channel)), heat_)
                    .logarithm -
                rate.logarithm) {
      return false;
    }
    if (events.empty()) {
      reserve_.start(counts(), first_temperature_, cell, gas_);
    }
    places_.assign(1, take(first));
    if (channel.consumed.size() == 2) {
      places_.push_back(take(pick(channel.consumed[1], random)));
    }
    produce(channel, {heat_.energy - barrier, heat_.shape + rate.exponent}, random);
    events.push_back(&channel);
    return true;
  }

  /// Takes a picked particle out of the inventory.
  std::size_t take(std::size_t place) {
    const Reactant<Dims>& one = particles[place];
    pools_[one.species].pop_back();
    inventory_.counts[one.species] -= 1;
    reserve_.add(one.species, -1, one.fate == Fate::unchanged ? first_temperature_ : temperature());
    double& most = inventory_.most_vibration[one.species];
    if (most > 0 && one.energies[vibrational] >= most) {
      most = 0.0;
      for (const std::size_t other : pools_[one.species]) {
        most = std::max(most, particles[other].energies[vibrational]);
      }
    }
    return place;
  }

  /// Puts the products in the reactants' places, with their common velocity.
  void produce(const Channel& channel, const ThermalEnergy& left, Variates& random) {
    double available = own_.energy + channel.heat;
    Triple<double> momentum{};
    double mass = 0.0;
    for (const std::size_t place : places_) {
      const Reactant<Dims>& one = particles[place];
      available += (one.energies[rotational] + one.energies[vibrational]) / gas_.boltzmann();
      momentum = add_scaled(momentum, gas_.masses[one.species], one.velocity);
      mass += gas_.masses[one.species];
    }
    const std::size_t count = channel.produced.size();
    std::array<Product, 3> products;
    own_.energy = available - draw_products(std::span(products).first(count), channel, left,
                                            available, gas_, random);
    own_.shape = std::max(
        own_.shape + 1.5 * (static_cast<double>(count) - static_cast<double>(places_.size())), 1.5);
    resize_places(count);
    // The velocities stay at the first temperature until the end, so new ones are drawn at it too.
    Triple<Triple<double>> relative{};
    for (std::size_t p = 0; count > 1 && p < count; ++p) {
      const double m = gas_.masses[channel.produced[p]];
      relative[p] = scaled(std::sqrt(gas_.gas_constant * first_temperature_ / m),
                           {random.normal(), random.normal(), random.normal()});
      momentum = add_scaled(momentum, -m, relative[p]);
    }
    for (std::size_t p = 0; p < count; ++p) {
      put(places_[p], channel.produced[p], add_scaled(relative[p], 1 / mass, momentum),
          products[p]);
    }
    heat_ = reserve_.shared_with(own_);
  }

  /// Gives up a place, or makes more beside the first.
  void resize_places(std::size_t count) {
    if (count < places_.size()) {
      // The host has less to do if one of its own particles stays.
      if (particles[places_[0]].fate == Fate::born) {
        std::swap(places_[0], places_[1]);
      }
      Fate& fate = particles[places_[1]].fate;
      fate = fate == Fate::born ? Fate::vacant : Fate::dead;
      if (fate == Fate::vacant) {
        vacancies_.push_back(places_[1]);
      }
      places_.pop_back();
    }
    while (places_.size() < count) {
      Reactant<Dims> child = particles[places_[0]];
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

  void put(std::size_t place, std::size_t species, const Triple<double>& velocity,
           const Product& product) {
    Reactant<Dims>& one = particles[place];
    one.species = species;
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
    pools_[species].push_back(place);
    inventory_.counts[species] += 1;
    reserve_.add(species, 1, temperature());
    inventory_.most_vibration[species] =
        std::max(inventory_.most_vibration[species], one.energies[vibrational]);
  }

  const Mechanism& mechanism_;
  const GasTable& gas_;
  Inventory<Dims> inventory_;
  /// As the events so far have left it, and as the rates see it.
  ThermalEnergy own_;
  ThermalEnergy heat_;
  /// Of each channel, by most_events.
  std::vector<double> rates_;

  // Only for a cell in which an event is tried.
  bool is_sorted_;
  double first_temperature_;
  InternalReserve reserve_;
  PerSpecies<std::vector<std::size_t>, max_species> pools_;
  /// Of the particles in the event at hand, and of those that were born and are gone again.
  std::vector<std::size_t> places_;
  std::vector<std::size_t> vacancies_;
  std::vector<std::array<double, max_vibrational_modes>> levels_;
};

} // namespace kincol::detail::inline KINCOL_ISA
