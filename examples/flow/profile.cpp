#include "profile.hpp"

#include <support/output.hpp>

#include <algorithm>
#include <utility>

namespace flow {

namespace {

std::pair<std::vector<double>, std::vector<double>>
points_between(const Profile& profile, double Bin::*quantity, double low, double high) {
  std::vector<double> x;
  std::vector<double> y;
  for (const Bin& bin : profile) {
    if (bin.x >= low && bin.x <= high) {
      x.push_back(bin.x);
      y.push_back(bin.*quantity);
    }
  }
  return {x, y};
}

} // namespace

void ProfileSampler::sample(const Gas& gas, double origin) {
  const Particles& particles = gas.particles;
  const double per_width = 1 / bin_width_;
  for (std::size_t cell = 0; cell < gas.nu_limited().size(); ++cell) {
    for (std::size_t i = gas.offsets()[cell]; i < gas.offsets()[cell + 1]; ++i) {
      const double place = (particles.x[i] - origin - start_) * per_width;
      if (place < 0 || place >= static_cast<double>(sums_.size())) {
        continue;
      }
      const Eigen::Vector3d velocity(particles.vx[i], particles.vy[i], particles.vz[i]);
      Sums& sums = sums_[static_cast<std::size_t>(place)];
      sums.count += 1;
      sums.limited += gas.nu_limited()[cell];
      sums.velocity += velocity;
      sums.speed_squared += velocity.squaredNorm();
    }
  }
  samples_ += 1;
}

Profile ProfileSampler::finish(double molecules_per_area, double gas_constant) {
  Profile profile;
  for (Sums& sums : sums_) {
    const double count = std::max(sums.count, 1.0);
    const Eigen::Vector3d mean = sums.velocity / count;
    profile.push_back(
        {.x = start_ + (static_cast<double>(profile.size()) + 0.5) * bin_width_,
         .number_density = sums.count * molecules_per_area / (samples_ * bin_width_),
         .velocity_x = mean.x(),
         .velocity_y = mean.y(),
         .temperature = (sums.speed_squared / count - mean.squaredNorm()) / (3 * gas_constant),
         .nu_limited = sums.limited / count});
    sums = {};
  }
  samples_ = 0;
  return profile;
}

double mean_between(const Profile& profile, double Bin::*quantity, double low, double high) {
  return support::mean_of(points_between(profile, quantity, low, high).second).value;
}

double slope_between(const Profile& profile, double Bin::*quantity, double low, double high) {
  const auto [x, y] = points_between(profile, quantity, low, high);
  return support::fit_line(x, y).slope;
}

void write_profile(const std::filesystem::path& path, const std::vector<Profile>& blocks) {
  support::CsvFile file(
      path, "x,number_density,number_density_error,velocity_x,velocity_x_error,velocity_y,"
            "velocity_y_error,temperature,temperature_error,nu_limited");
  for (std::size_t bin = 0; bin < blocks.front().size(); ++bin) {
    const auto estimate = [&](double Bin::*quantity) {
      return over_blocks(blocks, [&](const Profile& profile) { return profile[bin].*quantity; });
    };
    const auto n = estimate(&Bin::number_density);
    const auto u = estimate(&Bin::velocity_x);
    const auto v = estimate(&Bin::velocity_y);
    const auto t = estimate(&Bin::temperature);
    file.row(blocks.front()[bin].x, n.value, n.error, u.value, u.error, v.value, v.error, t.value,
             t.error, estimate(&Bin::nu_limited).value);
  }
}

} // namespace flow
