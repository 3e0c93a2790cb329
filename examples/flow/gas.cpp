#include "gas.hpp"

#include "collision.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace flow {

void Notes::operator()(std::size_t k, const kincol::Report& report) const {
  if (report.status != kincol::Status::ok && report.status != kincol::Status::too_few_particles) {
    throw std::runtime_error("a cell was refused: " + std::string(to_string(report.status)));
  }
  nu_limited[k] = report.nu_limited ? 1 : 0;
}

Gas::Gas(const Setup& setup, double length, double molecules_per_area)
    : is_atomic_(setup.gas.is_one_atom()), dt_(setup.dt),
      cells_per_length_(static_cast<double>(setup.cells) / length),
      density_per_particle_(molecules_per_area * cells_per_length_), offsets_(setup.cells + 1),
      nu_limited_(setup.cells) {
  if ((setup.op == "cubic-fp" || setup.op == "shakhov") && (!is_atomic_ || setup.linear_fit)) {
    throw std::invalid_argument(setup.op + " needs one atomic gas on uniform cells");
  }
  collision_ = is_atomic_ ? atomic_collision(setup) : molecular_collision(setup);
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
    if (!is_atomic_) {
      spare_.rotation[to] = particles.rotation[i];
      spare_.vibration[to] = particles.vibration[i];
      spare_.species[to] = particles.species[i];
    }
  }
  std::swap(particles, spare_);
  particles.resize(offsets_.back());
}

} // namespace flow
