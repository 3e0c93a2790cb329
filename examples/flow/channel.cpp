#include "channel.hpp"

#include "random.hpp"
#include "schedule.hpp"

#include <cmath>

namespace flow {

namespace {

class ChannelFlow {
public:
  ChannelFlow(const Setup& setup, const Channel& channel)
      : setup_(setup), channel_(channel), count_(setup.cells * setup.particles_per_cell),
        molecules_per_area_(channel.number_density * channel.width / static_cast<double>(count_)),
        gas_(setup, channel.width, molecules_per_area_), random_(setup.seed) {
    for (std::size_t i = 0; i < count_; ++i) {
      const double across = random_.uniform();
      const double speed = std::lerp(channel.left.speed, channel.right.speed, across);
      const double temperature =
          std::lerp(channel.left.temperature, channel.right.temperature, across);
      gas_.particles.add(across * channel.width,
                         random_.maxwellian({0.0, speed, 0.0}, setup.gas_constant() * temperature));
    }
  }

  ChannelResult run() {
    constexpr std::size_t steps_per_sample = 8;
    ProfileSampler sampler(100, 0.0, channel_.width);
    ChannelResult result;
    std::vector<Transfer> fluxes;
    kincol::Summary collisions;
    run_schedule(
        setup_,
        [&] {
          fly();
          gas_.sort();
          gas_.collide();
        },
        [&] { transfer_ = {}; },
        [&](std::size_t step) {
          if (step % steps_per_sample == 0) {
            sampler.sample(gas_);
            collisions += gas_.summary();
          }
        },
        [&](double steps) {
          const double to_flux = setup_.gas.mass * molecules_per_area_ / (2 * steps * setup_.dt);
          fluxes.push_back({transfer_.momentum * to_flux, transfer_.energy * to_flux});
          result.profiles.push_back(sampler.finish(molecules_per_area_, setup_.gas_constant()));
        });
    result.shear = over_blocks(fluxes, &Transfer::momentum);
    result.heat_flux = over_blocks(fluxes, &Transfer::energy);
    result.centre_temperature = over_blocks(result.profiles, [&](const Profile& profile) {
      return mean_between(profile, &Bin::temperature, 0.4 * channel_.width, 0.6 * channel_.width);
    });
    result.factors_limited =
        static_cast<double>(collisions.factors_limited) / static_cast<double>(collisions.cells());
    return result;
  }

private:
  /// What the left wall took, less what the right wall took.
  struct Transfer {
    double momentum = 0.0;
    double energy = 0.0;
  };

  void fly() {
    std::vector<double>& x = gas_.particles.x;
    const std::vector<double>& vx = gas_.particles.vx;
    const double dt = setup_.dt;
    const double width = channel_.width;
    for (std::size_t i = 0; i < count_; ++i) {
      x[i] += vx[i] * dt;
      while (x[i] < 0 || x[i] > width) {
        bounce(i);
      }
    }
  }

  /// Sends a particle that is beyond a wall back from it, for the time that it spent beyond.
  void bounce(std::size_t i) {
    double& x = gas_.particles.x[i];
    const bool left = x < 0;
    const Wall& wall = left ? channel_.left : channel_.right;
    const double wall_x = left ? 0.0 : channel_.width;
    const double inward = left ? 1.0 : -1.0;
    const double rt = setup_.gas_constant() * wall.temperature;

    const Eigen::Vector3d before = gas_.particles.velocities().velocity(i);
    Eigen::Vector3d after = random_.maxwellian({0.0, wall.speed, 0.0}, rt);
    after.x() = inward * random_.effusion_speed(rt);
    gas_.particles.velocities().set_velocity(i, after);
    x = wall_x + after.x() * (x - wall_x) / before.x();

    transfer_.momentum += inward * (before.y() - after.y());
    transfer_.energy += inward * 0.5 * (before.squaredNorm() - after.squaredNorm());
  }

  const Setup& setup_;
  const Channel& channel_;
  std::size_t count_;
  double molecules_per_area_;
  Gas gas_;
  Random random_;
  Transfer transfer_;
};

} // namespace

ChannelResult run_channel(const Setup& setup, const Channel& channel) {
  return ChannelFlow(setup, channel).run();
}

} // namespace flow
