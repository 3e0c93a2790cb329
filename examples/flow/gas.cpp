#include "gas.hpp"

#include <support/choices.hpp>

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace flow {

namespace {

[[noreturn]] void refuse(kincol::Status status) {
  throw std::runtime_error("a cell was refused: " + std::string(to_string(status)));
}

} // namespace

void Particles::resize(std::size_t size) {
  for (std::vector<double>* column : {&x, &vx, &vy, &vz}) {
    column->resize(size);
  }
}

void Particles::add(double position, const Eigen::Vector3d& velocity) {
  x.push_back(position);
  vx.push_back(velocity.x());
  vy.push_back(velocity.y());
  vz.push_back(velocity.z());
}

// This is all that the host asks of kincol.
template <class Collider>
kincol::Summary Gas::collide_with(const Collider& collider) {
  const auto cell = [&](std::size_t k) {
    return kincol::Cell{.id = k,
                        .dt = dt_,
                        .number_density = density_per_particle_ * (offsets_[k + 1] - offsets_[k])};
  };
  const auto note = [&](std::size_t k, const kincol::Report& report) {
    if (report.status != kincol::Status::ok && report.status != kincol::Status::too_few_particles) {
      refuse(report.status);
    }
    nu_limited_[k] = report.nu_limited ? 1 : 0;
  };
  return collider.collide_cells(kincol::positioned(particles.velocities(), particles.x), offsets_,
                                cell, step_++, note);
}

Gas::Gas(const Setup& setup, double length, double molecules_per_area)
    : dt_(setup.dt), cells_per_length_(static_cast<double>(setup.cells) / length),
      density_per_particle_(molecules_per_area * cells_per_length_), offsets_(setup.cells + 1),
      nu_limited_(setup.cells) {
  using AnyProfile = std::variant<kincol::UniformCell, kincol::LinearFit>;
  const auto choose = [&](const auto& op, const auto& integrator, const auto& profile) {
    const kincol::Collider standard{op, integrator, setup.gas, kincol::CounterNoise{setup.seed},
                                    profile};
    const auto collider =
        setup.small_cell_corrections ? standard : standard.without_small_cell_corrections();
    collision_ = [collider](Gas& gas) { return gas.collide_with(collider); };
  };
  std::visit(choose, support::operator_named(setup.op), support::integrator_named(setup.integrator),
             setup.linear_fit ? AnyProfile(kincol::LinearFit{}) : AnyProfile());
}

void Gas::sort() {
  const auto cells = static_cast<std::uint32_t>(nu_limited_.size());
  const std::size_t count = particles.size();
  // Those that have left go to an extra cell at the end.
  std::vector<std::uint32_t> next(cells + 2, 0);
  cell_of_particle_.resize(count);
  for (std::size_t i = 0; i < count; ++i) {
    const double place = particles.x[i] * cells_per_length_;
    cell_of_particle_[i] = place >= 0 && place < cells ? static_cast<std::uint32_t>(place) : cells;
  }
  for (const std::uint32_t cell : cell_of_particle_) {
    ++next[cell + 1];
  }
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::copy_n(next.begin(), offsets_.size(), offsets_.begin());

  spare_.resize(count);
  for (std::size_t i = 0; i < count; ++i) {
    const std::uint32_t to = next[cell_of_particle_[i]]++;
    spare_.x[to] = particles.x[i];
    spare_.vx[to] = particles.vx[i];
    spare_.vy[to] = particles.vy[i];
    spare_.vz[to] = particles.vz[i];
  }
  std::swap(particles, spare_);
  particles.resize(offsets_.back());
}

} // namespace flow
