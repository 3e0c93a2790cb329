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

/// One group of cells after a whole step, so that every stage finds its input ready.
struct SteppedGroup {
  using Shape = detail::ParticleShape<double, 0>;
  using Store = kincol::SoaStore<double>;

  detail::Model<kincol::EsFp<>, kincol::Exact, kincol::VssGas> model{{}, {}, argon};
  Store store{batch};
  detail::StorePort<Shape, Store, FastestNoise> port{store, FastestNoise{1}, 0, nullptr};
  detail::Group<Shape> group;
  detail::Tile<Shape> tile;
  detail::Ellipsoidal<detail::Diffusion, Shape> scheme;
  std::optional<detail::Passes<Shape>> passes;

  SteppedGroup(std::size_t cells, std::size_t cell_size) {
    kincol::sample_maxwellian(store, {0.0, 0.0, 0.0}, rt, kincol::CounterNoise{1});
    while (group.cells() < cells) {
      group.add(cell_of(group.cells()), group.particles(), cell_size);
    }
    passes.emplace(group, tile, port, false);
    detail::measure(*passes);
    scheme.plan(*passes, model, detail::range_of_doubles);
    scheme.update(*passes);
    detail::conserve(*passes, detail::range_of_doubles);
  }
};

template <class Stage>
void add_stage(const std::string& name, const Stage& stage) {
  add("part/" + name, [=] {
    return [=, state = std::make_shared<SteppedGroup>(1, batch)](std::uint64_t /*step*/) {
      stage(*state);
      return batch;
    };
  });
}

/// All that is done once a cell, for a group of so many.
void add_set_up(const std::string& name, std::size_t cells) {
  add("part/" + name, [=] {
    return [state = std::make_shared<SteppedGroup>(cells, 20)](std::uint64_t /*step*/) {
      for (auto& block : state->group.blocks()) {
        detail::fit_geometry(block, 3.0);
        detail::find_moments(block, false);
      }
      state->scheme.plan(*state->passes, state->model, detail::range_of_doubles);
      for (auto& block : state->group.blocks()) {
        detail::plan_restore(block, false);
      }
      return state->group.cells();
    };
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

void add_stages() {
  add_stage("moments", [](SteppedGroup& state) {
    detail::sum_stress_about_trial(state.group.blocks()[0], state.tile);
  });
  add_stage("update", [](SteppedGroup& state) { state.scheme.update(*state.passes); });
  add_stage("restore", [](SteppedGroup& state) {
    detail::restore_block(state.group.blocks()[0], state.tile);
  });
  add_set_up("set_up", detail::group_cells);
  add_set_up("lone_set_up", 1);
}

} // namespace

void add_parts() {
  add_generators();
  add_stages();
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
