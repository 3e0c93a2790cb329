// The parts of the step alone, on data in cache, and the two limits on the whole.

#include "workload.hpp"

#include <Random123/boxmuller.hpp>
#include <Random123/philox.h>
#include <boost/random/normal_distribution.hpp>
#include <gsl/gsl_randist.h>
#include <pcg_random.hpp>

namespace bench {

namespace {

namespace detail = kincol::detail;

constexpr std::size_t batch = 1024;

/// Registers a generator that fill(normals, step) runs.
template <class T, class Fill>
void add_normals(const std::string& name, const Fill& fill) {
  add("normals/" + name, [fill] {
    return [run = fill, normals = std::vector<T>(3 * batch)](std::uint64_t step) mutable {
      run(normals, step);
      benchmark::DoNotOptimize(normals.data());
      return normals.size();
    };
  });
}

template <class Normal>
void add_distribution(const std::string& name) {
  add_normals<double>(
      name, [engine = pcg64_fast(1)](std::vector<double>& normals, std::uint64_t /*step*/) mutable {
        auto local = engine;
        Normal normal;
        for (double& value : normals) {
          value = normal(local);
        }
        engine = local;
      });
}

template <class Noise>
void add_own_normals(const std::string& name) {
  add("normals/" + name, [] {
    return [buffer = std::make_shared<detail::NormalBuffer<batch>>()](std::uint64_t step) {
      buffer->clear();
      buffer->book(7, 0, batch);
      buffer->draw(Noise{1}.at_step(step), false, [] {});
      benchmark::DoNotOptimize(buffer.get());
      return 3 * batch;
    };
  });
}

void add_generators() {
  add_own_normals<FastestNoise>("kincol");
  add_own_normals<kincol::CounterNoise>("counter_noise");
  add_own_normals<kincol::AesNoise>("aes_noise");
  add_distribution<boost::random::normal_distribution<double>>("boost_ziggurat");
  add_distribution<std::normal_distribution<double>>("std");

  const std::shared_ptr<gsl_rng> taus(gsl_rng_alloc(gsl_rng_taus2), gsl_rng_free);
  add_normals<double>("gsl_ziggurat", [taus](std::vector<double>& normals, std::uint64_t /*step*/) {
    for (double& value : normals) {
      value = gsl_ran_gaussian_ziggurat(taus.get(), 1.0);
    }
  });
  add_normals<float>("random123_box_muller", [](std::vector<float>& normals, std::uint64_t step) {
    for (std::uint32_t i = 0; i < normals.size(); i += 4) {
      const auto bits = r123::Philox4x32()({{i, static_cast<std::uint32_t>(step), 0, 0}}, {{1, 0}});
      for (std::size_t k = 0; k < 4; k += 2) {
        const r123::float2 pair = r123::boxmuller(bits[k], bits[k + 1]);
        normals[i + k] = pair.x;
        normals[i + k + 1] = pair.y;
      }
    }
  });
}

/// The whole step, with no wait for memory and no loop whose end is a surprise.
void add_ideal_step(std::size_t cell_size) {
  constexpr std::size_t particles = 16'000;
  add(fmt::format("part/ideal_step/{}", cell_size), [=] {
    Offsets offsets{0};
    while (offsets.back() < particles) {
      offsets.push_back(std::min(particles, offsets.back() + cell_size));
    }
    return [offsets, view = maxwellian<Soa>(particles).view(),
            collide = all_cells(make_collider())](std::uint64_t step) {
      collide(view, offsets, step);
      return view.size();
    };
  });
}

} // namespace

void add_parts() {
  add_generators();

  for (const std::size_t size : cell_sizes) {
    add_ideal_step(size);
  }
  add_step<Soa>(
      "part/read_and_write", million,
      [](const kincol::SoaView<double>& view, const Offsets& /*offsets*/, std::uint64_t /*step*/) {
        for (double* component : view.components()) {
          Eigen::Map<Eigen::ArrayXd>(component, static_cast<Eigen::Index>(view.size())) *= -1.0;
        }
      });
  const auto touch = [](const auto view, const Offsets& /*offsets*/, std::uint64_t /*step*/) {
    for (std::size_t i = 0; i < view.size(); ++i) {
      view.set_velocity(i, -view.velocity(i));
    }
  };
  add_step<Records<false>>("part/read_and_write_sorted", million, touch);
  add_step<Records<true>>("part/read_and_write_shuffled", million, touch);
}

} // namespace bench
