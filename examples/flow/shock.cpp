#include "shock.hpp"

#include "random.hpp"
#include "schedule.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace flow {

double Shock::mean_free_path(const Setup& setup) const {
  const double thermal_speed = std::sqrt(setup.gas_constant() * temperature);
  return 16 / (5 * std::sqrt(2 * std::numbers::pi)) * thermal_speed *
         setup.stress_time(number_density, temperature);
}

Setup suited_to(const Shock& shock, Setup setup) {
  setup.cells = 320;
  setup.dt = 0.25 * shock.mean_free_path(setup) /
             (shock.mach * std::sqrt(5.0 / 3 * setup.gas_constant() * shock.temperature));
  setup.settling_steps = 2000;
  setup.averaged_steps = 4000;
  return setup;
}

std::vector<std::string> plot_arguments(const std::string& name, const Setup& setup,
                                        const Shock& shock, double measured_thickness) {
  return {name, fmt::format("Mach {} shock, {}", shock.mach, setup.op),
          fmt::format(
              "path = {:e}; n1 = {:e}; T1 = {:e}; n_ratio = {:e}; T_ratio = {:e}; thickness = {:e}",
              shock.mean_free_path(setup), shock.number_density, shock.temperature,
              shock.density_ratio(), shock.temperature_ratio(), measured_thickness)};
}

namespace {

class ShockFlow {
public:
  ShockFlow(const Setup& setup, const Shock& shock)
      : setup_(setup), shock_(shock), path_(shock.mean_free_path(setup)),
        length_(Shock::length_in_paths * path_), rt_(setup.gas_constant() * shock.temperature),
        inflow_speed_(shock.mach * std::sqrt(5.0 / 3 * rt_)),
        piston_speed_(inflow_speed_ / shock.density_ratio()),
        particles_per_length_(static_cast<double>(setup.cells * setup.particles_per_cell) /
                              length_),
        gas_(setup, length_, shock.number_density / particles_per_length_), random_(setup.seed) {
    const double half = length_ / 2;
    fill(0.0, half, 1.0, inflow_speed_, rt_);
    fill(half, half, shock.density_ratio(), piston_speed_, rt_ * shock.temperature_ratio());
  }

  ShockResult run() {
    constexpr std::size_t steps_per_sample = 4;
    ProfileSampler sampler(280, -35 * path_, 70 * path_);
    ShockResult result;
    run_schedule(
        setup_,
        [&] {
          fly();
          gas_.sort();
          gas_.collide();
        },
        [] {},
        [&](std::size_t step) {
          if (step % steps_per_sample == 0) {
            sampler.sample(gas_, shock_position());
          }
        },
        [&](double /*steps*/) {
          result.profiles.push_back(
              sampler.finish(shock_.number_density / particles_per_length_, setup_.gas_constant()));
        });
    const auto downstream = [&](double Bin::*quantity, double upstream) {
      return over_blocks(result.profiles, [&](const Profile& profile) {
        return mean_between(profile, quantity, 15 * path_, 30 * path_) / upstream;
      });
    };
    result.density_ratio = downstream(&Bin::number_density, shock_.number_density);
    result.temperature_ratio = downstream(&Bin::temperature, shock_.temperature);
    result.thickness = thickness(result.profiles);
    return result;
  }

private:
  void fill(double start, double length, double relative_density, double speed, double rt) {
    for (std::size_t i = random_.poisson(relative_density * particles_per_length_ * length); i > 0;
         --i) {
      const double x = start + length * random_.uniform();
      gas_.particles.add(x, random_.maxwellian({speed, 0.0, 0.0}, rt));
    }
  }

  void fly() {
    // Upstream gas in a slab before the inlet. What does not enter is dropped by the sort.
    const double slab = (inflow_speed_ + 6 * std::sqrt(rt_)) * setup_.dt;
    fill(-slab, slab, 1.0, inflow_speed_, rt_);

    Particles& particles = gas_.particles;
    const double piston = length_ + piston_speed_ * setup_.dt;
    for (std::size_t i = 0; i < particles.size(); ++i) {
      particles.x[i] += particles.vx[i] * setup_.dt;
      if (particles.x[i] > piston) {
        particles.x[i] = 2 * piston - particles.x[i];
        particles.vx[i] = 2 * piston_speed_ - particles.vx[i];
      }
    }
  }

  /// The shock wanders. This is where a sharp one would have to be to hold as many particles.
  [[nodiscard]] double shock_position() const {
    const double ratio = shock_.density_ratio();
    return (ratio * length_ - static_cast<double>(gas_.particles.size()) / particles_per_length_) /
           (ratio - 1);
  }

  /// The slope is fitted over five bins, at the place where its mean over the blocks is largest.
  [[nodiscard]] support::Estimate thickness(const std::vector<Profile>& profiles) const {
    support::Estimate steepest;
    for (const Bin& bin : profiles.front()) {
      const auto slope = over_blocks(profiles, [&](const Profile& profile) {
        return slope_between(profile, &Bin::number_density, bin.x - 0.6 * path_,
                             bin.x + 0.6 * path_);
      });
      steepest = slope.value > steepest.value ? slope : steepest;
    }
    const double value =
        (shock_.density_ratio() - 1) * shock_.number_density / (steepest.value * path_);
    return {value, value * steepest.error / steepest.value};
  }

  const Setup& setup_;
  const Shock& shock_;
  double path_;
  double length_;
  double rt_;
  double inflow_speed_;
  double piston_speed_;
  /// Upstream.
  double particles_per_length_;
  Gas gas_;
  Random random_;
};

} // namespace

ShockResult run_shock(const Setup& setup, const Shock& shock) {
  return ShockFlow(setup, shock).run();
}

} // namespace flow
