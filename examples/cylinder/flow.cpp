#include "flow.hpp"

#include <kincol/kincol.hpp>
#include <support/noises.hpp>
#include <support/random.hpp>
#include <support/schedule.hpp>

#include <utility>

namespace cylinder {

namespace {

using std::numbers::pi;
using support::Molecule;

constexpr std::size_t wall_bins = 45;

struct Particle {
  Molecule molecule;
  Eigen::Vector2d place;
  /// The polar coordinates, along which the flow varies.
  double distance = 0.0;
  double angle = 0.0;
};

/// What the wall takes.
struct Transfer {
  double momentum = 0.0;
  std::array<double, wall_bins> energy{};
};

/// Each has its own random numbers, so that no result depends on the number of threads.
struct Share {
  support::Random random;
  Transfer transfer;
};

struct CellSums {
  double count = 0.0;
  double atoms = 0.0;
  double mass = 0.0;
  Eigen::Vector3d momentum = Eigen::Vector3d::Zero();
  std::array<double, 3> energy{};
  std::array<double, kincol::max_species> counts{};
};

class Flow {
public:
  explicit Flow(const Setup& setup)
      : setup_(setup), gas_(setup.gas), first_(setup.grid.cells()), counts_(first_.size()),
        sums_(first_.size()),
        molecules_(setup.number_density * area_between(Grid::radius, setup_.grid.outer_radius) /
                   static_cast<double>(setup.particles)) {
    const double capacity = gas_.energy_at(setup_.stream_temperature + 0.5) -
                            gas_.energy_at(setup_.stream_temperature - 0.5);
    speed_ =
        setup.speed > 0
            ? setup.speed
            : 10 * std::sqrt((1 + 1 / capacity) * gas_.gas_constant() * setup_.stream_temperature);
    for (std::size_t s = 0; s < gas_.size(); ++s) {
      const double spread = std::sqrt(kincol::boltzmann_constant_si * setup.stream_temperature /
                                      gas_.species[s].mass);
      fastest_spread_ = std::max(fastest_spread_, gas_.fractions[s] > 0 ? spread : 0.0);
    }
    for (std::size_t k = 0; k < first_.size(); ++k) {
      areas_.push_back(setup.grid.area_of(k));
    }
    for (std::uint64_t share = 0; share < 16; ++share) {
      shares_.push_back({support::Random(16 * setup.seed + share), {}});
    }
    fill(Grid::radius, setup_.grid.outer_radius);
  }

  /// Collider is kincol's, and view_of(particles) its store.
  Result run(const auto& collider, const auto& view_of) {
    Result result;
    std::vector<Transfer> blocks;
    std::uint64_t step = 0;
    const kincol::Reactor reactor{gas_.mixture(), setup_.reactions,
                                  kincol::CounterNoise{setup_.seed}, kincol::LinearFit{}};
    const auto cell_of = [&](std::size_t k) {
      return kincol::Cell{.id = k,
                          .dt = setup_.dt,
                          .number_density = molecules_ * counts_[k] / areas_[k],
                          // The angle is no length, so the positions do not tell this.
                          .width = setup_.grid.width_of(k)};
    };
    support::run_schedule(
        setup_,
        [&] {
          fly();
          link();
          const auto store =
              kincol::positioned(view_of(particles_), in_records(particles_[0].distance),
                                 in_records(particles_[0].angle));
          const auto cells = kincol::linked(first_, next_);
          result.collisions = setup_.threaded
                                  ? collider.collide_cells_parallel(store, cells, cell_of, step++)
                                  : collider.collide_cells(store, cells, cell_of, step++);
          if (result.collisions.refused() >
              result.collisions.count(kincol::Status::too_few_particles)) {
            throw std::runtime_error("a cell was refused");
          }
          if constexpr (kincol::StoreWithWritableSpecies<std::remove_const_t<decltype(store)>>) {
            if (!setup_.reactions.empty()) {
              apply(setup_.threaded
                        ? reactor.react_cells_parallel(store, cells, cell_of, step, changes_)
                        : reactor.react_cells(store, cells, cell_of, step, changes_));
            }
          }
        },
        [&] { take_transfer(1); }, [&](std::size_t i) { i % 4 == 0 ? sample() : void(); },
        [&](double steps) { blocks.push_back(take_transfer(molecules_ / (steps * setup_.dt))); });
    summarise(blocks, result);
    return result;
  }

  template <class T>
  static kincol::Strided<T> in_records(T& first) {
    return {&first, sizeof(Particle)};
  }

  [[nodiscard]] const support::Composition& gas() const { return gas_; }

private:
  [[nodiscard]] double area_between(double inner, double outer) const {
    return 0.5 * setup_.grid.span * (outer * outer - inner * inner);
  }

  /// Adds the undisturbed stream between two circles.
  void fill(double inner, double outer) {
    support::Random& random = shares_[0].random;
    for (std::size_t i =
             random.poisson(setup_.number_density * area_between(inner, outer) / molecules_);
         i > 0; --i) {
      const double distance = std::sqrt(std::lerp(inner * inner, outer * outer, random.uniform()));
      const double angle = pi - setup_.grid.span * random.uniform();
      particles_.push_back({random.molecule(gas_, {speed_, 0.0, 0.0}, setup_.stream_temperature),
                            {distance * std::cos(angle), distance * std::sin(angle)}});
    }
  }

  void fly() {
    // What does not enter from this layer is dropped again.
    fill(setup_.grid.outer_radius,
         setup_.grid.outer_radius + (speed_ + 5 * fastest_spread_) * setup_.dt);
    cells_.resize(particles_.size());
#pragma omp parallel for schedule(static) if (setup_.threaded)
    for (std::size_t s = 0; s < shares_.size(); ++s) {
      for (std::size_t i = particles_.size() * s / shares_.size();
           i < particles_.size() * (s + 1) / shares_.size(); ++i) {
        Particle& particle = particles_[i];
        move(particle, shares_[s]);
        particle.distance = particle.place.norm();
        particle.angle = std::acos(std::clamp(-particle.place.x() / particle.distance, -1.0, 1.0));
        cells_[i] = setup_.grid.holds(particle.distance, particle.angle, particle.place.x())
                        ? static_cast<int>(setup_.grid.cell_at(particle.distance, particle.angle))
                        : -1;
      }
    }
  }

  void move(Particle& particle, Share& share) const {
    Eigen::Vector3d& velocity = particle.molecule.velocity;
    double time = setup_.dt;
    const double approach = -particle.place.dot(velocity.head<2>());
    const double clearance = particle.place.squaredNorm() - Grid::radius * Grid::radius;
    if (approach > 0 && clearance < 2 * approach * time) {
      const double discriminant =
          approach * approach - velocity.head<2>().squaredNorm() * clearance;
      const double to_wall =
          discriminant > 0 ? clearance / (approach + std::sqrt(discriminant)) : time;
      if (to_wall < time) {
        particle.place += to_wall * velocity.head<2>();
        time -= to_wall;
        bounce(particle, share);
      }
    }
    particle.place += time * velocity.head<2>();
    if (particle.place.y() < 0) { // the plane of symmetry
      particle.place.y() *= -1;
      velocity.y() *= -1;
    }
  }

  void bounce(Particle& particle, Share& share) const {
    const Molecule before = particle.molecule;
    const double mass = gas_.species[before.species].mass;
    const Eigen::Vector3d normal =
        Eigen::Vector3d(particle.place.x(), particle.place.y(), 0).normalized();
    Molecule& after = particle.molecule;
    after = share.random.molecule(gas_, before.species, Eigen::Vector3d::Zero(),
                                  setup_.wall_temperature);
    const double outward =
        share.random.effusion_speed(kincol::boltzmann_constant_si * setup_.wall_temperature / mass);
    after.velocity += (outward - after.velocity.dot(normal)) * normal;

    const double angle = std::atan2(std::abs(normal.y()), -normal.x());
    const std::size_t bin =
        std::min(static_cast<std::size_t>(angle / pi * wall_bins), wall_bins - 1);
    share.transfer.momentum += mass * (before.velocity.x() - after.velocity.x());
    share.transfer.energy[bin] += before.energy(mass) - after.energy(mass);
  }

  /// Drops the particles that have left, and puts the others into their cells' lists.
  void link() {
    std::fill(first_.begin(), first_.end(), -1);
    std::fill(counts_.begin(), counts_.end(), 0);
    next_.resize(particles_.size());
    for (std::size_t i = 0; i < particles_.size();) {
      if (cells_[i] < 0) {
        remove(i);
        continue;
      }
      const auto cell = static_cast<std::size_t>(cells_[i]);
      ++counts_[cell];
      next_[i] = std::exchange(first_[cell], static_cast<int>(i));
      ++i;
    }
  }

  /// Appends the births, and then removes the deaths.
  void apply(const kincol::ReactionSummary& summary) {
    if (summary.refused() > summary.count(kincol::Status::too_few_particles)) {
      throw std::runtime_error("a cell was refused its reactions");
    }
    cells_.resize(particles_.size());
    for (const kincol::Birth& birth : changes_.births) {
      Particle child = particles_[birth.parent];
      child.molecule = support::molecule_of(birth);
      particles_.push_back(child);
      cells_.push_back(static_cast<int>(birth.cell));
    }
    for (const std::size_t death : changes_.deaths) {
      remove(death);
    }
  }

  void remove(std::size_t i) {
    particles_[i] = particles_.back();
    cells_[i] = cells_[particles_.size() - 1];
    particles_.pop_back();
  }

  void sample() {
    for (std::size_t i = 0; i < particles_.size(); ++i) {
      const Molecule& molecule = particles_[i].molecule;
      const double mass = gas_.species[molecule.species].mass;
      CellSums& sums = sums_[static_cast<std::size_t>(cells_[i])];
      sums.count += 1;
      sums.atoms += gas_.species[molecule.species].rotation.degrees_of_freedom == 0 ? 1 : 0;
      sums.counts[molecule.species] += 1;
      sums.mass += mass;
      sums.momentum += mass * molecule.velocity;
      sums.energy[0] += 0.5 * mass * molecule.velocity.squaredNorm();
      sums.energy[1] += molecule.rotation;
      sums.energy[2] += molecule.vibration;
    }
  }

  Transfer take_transfer(double scale) {
    Transfer total;
    for (Share& share : shares_) {
      total.momentum += scale * share.transfer.momentum;
      for (std::size_t bin = 0; bin < wall_bins; ++bin) {
        total.energy[bin] += scale * share.transfer.energy[bin] * wall_bins / (pi * Grid::radius);
      }
      share.transfer = {};
    }
    return total;
  }

  void summarise(const std::vector<Transfer>& blocks, Result& result) const {
    using support::over_blocks;
    result.drag = over_blocks(blocks, [](const Transfer& block) { return 2 * block.momentum; });
    result.speed = speed_;
    result.heat = over_blocks(blocks, [](const Transfer& block) {
      return 2 * std::accumulate(block.energy.begin(), block.energy.end(), 0.0) * pi *
             Grid::radius / wall_bins;
    });
    result.heat_flux = over_blocks(
        blocks, [](const Transfer& block) { return 0.5 * (block.energy[0] + block.energy[1]); });
    for (std::size_t bin = 0; bin < wall_bins; ++bin) {
      result.wall_heat_flux.push_back(
          over_blocks(blocks, [bin](const Transfer& block) { return block.energy[bin]; }));
    }
    for (const CellSums& sums : sums_) {
      const double per_molecule = 1 / (kincol::boltzmann_constant_si * std::max(sums.count, 1.0));
      const double thermal =
          sums.energy[0] - 0.5 * sums.momentum.squaredNorm() / std::max(sums.mass, 1e-100);
      std::vector<double> fractions(gas_.size());
      std::transform(sums.counts.begin(), sums.counts.begin() + std::ssize(fractions),
                     fractions.begin(),
                     [&](double count) { return count / std::max(sums.count, 1.0); });
      result.atom_shares.push_back(sums.atoms / std::max(sums.count, 1.0));
      result.temperatures.push_back(
          {thermal * per_molecule / 1.5,
           gas_.rotational_temperature(sums.energy[1] * per_molecule, fractions),
           gas_.vibrational_temperature(sums.energy[2] * per_molecule, fractions)});
    }
    double hottest = setup_.wall_temperature;
    for (std::size_t ring = 0; ring < setup_.grid.rings; ++ring) {
      hottest = std::max(hottest, result.temperatures[ring * setup_.grid.sectors][0]);
    }
    const double conductivity =
        gas_.mixture()
            .transport(0.5 * (hottest + setup_.wall_temperature), gas_.fractions)
            .conductivity;
    result.boundary_layer =
        conductivity * (hottest - setup_.wall_temperature) / result.heat_flux.value;
  }

  const Setup& setup_;
  support::Composition gas_;
  std::vector<Particle> particles_;
  /// Each particle's cell, and each cell's list.
  std::vector<int> cells_, next_, first_, counts_;
  std::vector<CellSums> sums_;
  std::vector<double> areas_;
  std::vector<Share> shares_;
  kincol::Changes changes_;
  /// For each particle, per metre of the cylinder's length.
  double molecules_;
  double speed_ = 0.0;
  /// √(RT) of the lightest species in the stream.
  double fastest_spread_ = 0.0;
};

} // namespace

support::Composition gas_named(const std::string& description, const support::GasFiles& files) {
  support::Composition gas = support::composition_of(description, files);
  if (files.species.empty() && gas.names == std::vector<std::string>{"Ar"}) {
    gas.species[0] = {
        .mass = 6.63e-26, .diameter = 3.595e-10, .omega = 0.734, .reference_temperature = 1000};
  }
  return gas;
}

Reference reference_for(const Setup& setup) {
  for (const Reference& known : references) {
    const support::Composition gas = gas_named(std::string(known.gas));
    if (gas.is_like(setup.gas) && gas.species[0].diameter == setup.gas.species[0].diameter &&
        known.number_density == setup.number_density && setup.speed == 0 &&
        setup.stream_temperature == Setup{}.stream_temperature &&
        setup.wall_temperature == Setup{}.wall_temperature) {
      return known;
    }
  }
  return {};
}

Result run(const Setup& setup) {
  using namespace kincol;
  Flow flow(setup);
  const auto run_with = [&](const auto& gas, const auto& view_of) {
    return support::with_noise<EsFp<>>(setup.seed, setup.quiet, [&](const auto& noise) {
      return flow.run(Collider{EsFp{}, SecondOrder{}, gas, noise, LinearFit{}}, view_of);
    });
  };
  const auto velocities = [](std::vector<Particle>& all) {
    return AosView{all[0].molecule.velocity.data(), all.size(), sizeof(Particle)};
  };
  if (flow.gas().is_one_atom()) {
    return run_with(flow.gas().species[0].as_atom(), velocities);
  }
  return run_with(flow.gas().mixture(), [&](std::vector<Particle>& all) {
    Molecule& first = all[0].molecule;
    return with_species(
        with_vibration(with_rotation(velocities(all), Flow::in_records(first.rotation)),
                       Flow::in_records(first.vibration)),
        Flow::in_records(first.species));
  });
}

} // namespace cylinder
