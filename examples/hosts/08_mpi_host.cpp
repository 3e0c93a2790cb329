// A periodic gas, split among MPI ranks. It prints a checksum of all velocities, which is the same
// for any number of ranks because cell ids are global and each cell is sorted by particle id.

#include <kincol/kincol.hpp>

#include <mpi.h>

#include <algorithm>
#include <array>
#include <bit>
#include <iostream>
#include <numeric>
#include <tuple>
#include <vector>

namespace {

constexpr std::size_t cell_count = 64; // each of width 1
constexpr double dt = 0.3;

struct Particle {
  std::uint64_t id;
  double x;
  std::array<double, 3> velocity;

  [[nodiscard]] std::size_t cell() const {
    return std::min(static_cast<std::size_t>(x), cell_count - 1);
  }
};

auto view_of(std::vector<Particle>& particles) {
  return kincol::AosView{particles.empty() ? nullptr : particles[0].velocity.data(),
                         particles.size(), sizeof(Particle)};
}

void sort_by_cell(std::vector<Particle>& particles) {
  std::sort(particles.begin(), particles.end(), [](const Particle& a, const Particle& b) {
    return std::tuple(a.cell(), a.id) < std::tuple(b.cell(), b.id);
  });
}

/// Sends each particle to the rank that owns its cell. Returns how many left.
std::uint64_t migrate(std::vector<Particle>& particles, std::size_t rank, std::size_t ranks) {
  sort_by_cell(particles);
  std::vector<int> sent(ranks);
  std::vector<int> received(ranks);
  for (const Particle& particle : particles) {
    sent[particle.cell() * ranks / cell_count] += int{sizeof(Particle)};
  }
  MPI_Alltoall(sent.data(), 1, MPI_INT, received.data(), 1, MPI_INT, MPI_COMM_WORLD);
  const auto starts_of = [](const std::vector<int>& bytes) {
    std::vector<int> starts(bytes.size() + 1);
    std::partial_sum(bytes.begin(), bytes.end(), starts.begin() + 1);
    return starts;
  };
  const std::vector<int> from = starts_of(sent);
  const std::vector<int> to = starts_of(received);
  std::vector<Particle> arrived(static_cast<std::size_t>(to.back()) / sizeof(Particle));
  MPI_Alltoallv(particles.data(), sent.data(), from.data(), MPI_BYTE, arrived.data(),
                received.data(), to.data(), MPI_BYTE, MPI_COMM_WORLD);
  particles = arrived;
  return static_cast<std::uint64_t>(from.back() - sent[rank]) / sizeof(Particle);
}

bool collide(std::vector<Particle>& particles, std::uint64_t step) {
  static const kincol::Collider collider{kincol::EsFp{}, kincol::Exact{}, kincol::FixedTau{1.0},
                                         kincol::CounterNoise{42}};
  sort_by_cell(particles);
  std::vector<std::size_t> offsets;
  for (std::size_t i = 0; i < particles.size(); ++i) {
    if (i == 0 || particles[i].cell() != particles[i - 1].cell()) {
      offsets.push_back(i);
    }
  }
  offsets.push_back(particles.size());
  const auto cell_of = [&](std::size_t k) {
    return kincol::Cell{.id = particles[offsets[k]].cell(), .dt = dt};
  };
  return collider.collide_cells(view_of(particles), offsets, cell_of, step).refused() == 0;
}

} // namespace

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  int ranks = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);

  std::vector<Particle> particles(rank == 0 ? 50 * cell_count : 0);
  for (std::size_t i = 0; i < particles.size(); ++i) {
    particles[i] = {i, static_cast<double>(i) / 50, {}};
  }
  kincol::sample_maxwellian(view_of(particles), {0.5, 0, 0}, 1.0, kincol::CounterNoise{1});

  std::array<std::uint64_t, 2> own{}; // the checksum, and the particles that changed rank
  for (std::uint64_t step = 0; step < 100; ++step) {
    for (Particle& particle : particles) {
      particle.x = std::fmod(particle.x + particle.velocity[0] * dt + cell_count, cell_count);
    }
    own[1] += migrate(particles, static_cast<std::size_t>(rank), static_cast<std::size_t>(ranks));
    if (!collide(particles, step)) {
      MPI_Abort(MPI_COMM_WORLD, 1);
    }
  }

  for (const Particle& particle : particles) {
    for (const double component : particle.velocity) {
      own[0] += (2 * particle.id + 1) * std::bit_cast<std::uint64_t>(component);
    }
  }
  std::array<std::uint64_t, 2> total{};
  MPI_Reduce(own.data(), total.data(), 2, MPI_UINT64_T, MPI_SUM, 0, MPI_COMM_WORLD);
  if (rank == 0) {
    std::cout << total[1] << " migrations, checksum " << std::hex << total[0] << '\n';
  }
  MPI_Finalize();
}
