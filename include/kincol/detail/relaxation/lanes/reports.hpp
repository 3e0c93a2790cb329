// From a step's diagnostics to each cell's Report.
#pragma once

#include <kincol/detail/gas/transport_error.hpp>
#include <kincol/detail/relaxation/lanes/measure.hpp>
#include <kincol/detail/simd/eigen.hpp>
#include <kincol/detail/simd/number.hpp>
#include <kincol/report.hpp>

namespace kincol::detail::inline KINCOL_ISA {

// What a report says of how far a result can be trusted. z is Δt·p/μ.

/// Eq. (A14). A wall emits molecules without the stress and heat flux that swing back and forth in
/// a large step, which shortens the flow by about this. The factor is measured.
template <class Number>
Number step_error_length(const Number& dt, const Number& z, const Number& thermal_speed) {
  return min(0.1 * dt * z * thermal_speed, 1e200);
}

/// What is left of that where a wall is corrected in full: about this much, in `validate
/// long-steps`.
inline constexpr double error_left_at_walls = 0.2;

/// With fewer particles, viscosity or conductivity are off by over 3%. The numbers are read from
/// the study `names`. `reversal` is z − 2 where the step reverses, and `means` counts the species
/// with a mean of their own.
template <class Number>
Number particles_needed(const Number& parameters, const Condition<Number>& has_scarce,
                        const Number& reversal, const Number& means) {
  return max(5.0 * parameters + select(has_scarce, 5.0, 0.0),
             reversal * (3.0 * parameters + 8.0 * max(means, 1.0)));
}

/// Whether unlike shares leave fewer particles that count than are `needed`.
template <class Number>
Condition<Number> is_uneven(const Number& effective_count, const Number& count,
                            const Number& needed) {
  return effective_count < min(0.8 * count, needed);
}

/// Whether the noise of the cell's p fitted velocities is large beside the thermal speed of a
/// species of small weight. `excess_mass` is m·(w̄ of the fit − its own w̄) over the cell's mass.
template <class Number>
Condition<Number> is_heated_by_noise(const Number& excess_mass, const Number& parameters) {
  return excess_mass * parameters > Number(0.25);
}

/// The members of Report, for the cells of a bundle.
struct BundleReports {
  PerCell<double> status, dt_over_tau, nu, prandtl, fitted_dimensions, step_error_length,
      noise_error, transport_error, dt_p_over_mu;
  Triple<PerCell<double>> mean_velocity, temperatures;
  Triangle<PerCell<double>> theta;
  /// Along each coordinate, and only set under a fit.
  Triple<Triple<PerCell<double>>> velocity_slopes;
  Triple<PerCell<double>> temperature_slopes;
  /// A bit for each of the `flags` that is raised.
  PerCell<double> raised;

  /// Raises a flag of the Report.
  template <bool Report::*Flag>
  KINCOL_INLINE void raise(const LaneMask& where) {
    constexpr double bit = 1U << place_of_flag(Flag);
    raised.set(raised.lanes() + select(where, bit, 0.0));
  }

  template <std::size_t Dims>
  [[nodiscard]] KINCOL_INLINE Report report(std::size_t cell, std::size_t particles) const {
    Report report{.status = static_cast<Status>(static_cast<int>(status[cell])),
                  .particles = particles,
                  .dt_over_tau = dt_over_tau[cell],
                  .dt_p_over_mu = dt_p_over_mu[cell],
                  .nu = nu[cell],
                  .prandtl = prandtl[cell],
                  .fitted_dimensions = static_cast<int>(fitted_dimensions[cell]),
                  .translational_temperature = temperatures[0][cell],
                  .rotational_temperature = temperatures[1][cell],
                  .vibrational_temperature = temperatures[2][cell],
                  .step_error_length = step_error_length[cell],
                  .noise_error = noise_error[cell],
                  .transport_error = transport_error[cell]};
    unrolled<Dims>([&](std::size_t d) KINCOL_INLINE_LAMBDA {
      unrolled<3>([&](std::size_t k) KINCOL_INLINE_LAMBDA {
        report.velocity_gradient.data()[k + 3 * d] = velocity_slopes[k][d][cell];
      });
      report.temperature_gradient.data()[d] = temperature_slopes[d][cell];
    });
    copy_into(report.mean_velocity,
              {mean_velocity[0][cell], mean_velocity[1][cell], mean_velocity[2][cell]});
    copy_into(report.theta, {theta.xx[cell], theta.yx[cell], theta.yy[cell], theta.zx[cell],
                             theta.zy[cell], theta.zz[cell]});
    if (const auto bits = static_cast<unsigned>(static_cast<int>(raised[cell])); bits != 0) {
      unrolled<flags.size()>(
          [&](auto k) KINCOL_INLINE_LAMBDA { report.*flags[k].raised = (bits >> k & 1U) != 0; });
    }
    return report;
  }
};

/// `measured` says which cells got as far as their moments, and `result` which came through.
template <class Shape, std::size_t Dims = Shape::dims>
void fill_reports(BundleReports& reports, const Bundle& bundle, const CellMoments<Dims>& moments,
                  const ScaledCell<Lanes, Dims>& cell, const Diagnostics<Lanes, Dims>& diagnostics,
                  const Scaling<Lanes, Dims>& scaling, const CellStatus<Lanes>& result,
                  bool may_overshoot) {
  const auto put = [](auto& to, const LaneMask& where, const auto& values) {
    zip([&](PerCell<double>& kept, const Lanes& value) { kept.set(select(where, value, 0.0)); }, to,
        values);
  };
  const auto given_or = [](const PerCell<double>& given, const Lanes& otherwise) {
    return select(given.lanes() > Lanes(0.0), given.lanes(), otherwise);
  };
  const LeastSquares<Lanes, Dims>& geometry = moments.geometry;
  const LaneMask has_theta =
      moments.status.ok() & (moments.freedom > 1e-10 * moments.weights.total);
  const Triangle<Lanes> theta =
      times(1.0 / (Shape::mixed ? diagnostics.theta_divisor : moments.freedom), moments.products);
  reports.status.set(result.code);
  put(reports.mean_velocity, moments.status.ok(), value_at(moments.mean, geometry.centre()));
  put(reports.theta, Shape::mixed ? cell.gas.status.ok() : has_theta, theta);
  put(reports.fitted_dimensions, has_theta, geometry.dimensions());
  put(reports.temperatures, cell.gas.status.ok(), diagnostics.temperatures);
  reports.dt_over_tau.set(diagnostics.dt_over_tau);
  put(reports.nu, diagnostics.status.ok(), diagnostics.nu);
  put(reports.prandtl, diagnostics.status.ok(), diagnostics.prandtl);

  const LaneMask ok = result.ok();
  const Lanes z = diagnostics.dt_over_tau * diagnostics.stress_rate;
  const LaneMask changes = ok & (z > Lanes(0.0));
  const Lanes speed = Shape::mixed ? sqrt(trace(theta) * (1.0 / 3)) : sqrt(cell.gas.unit_rt);
  const Lanes width = given_or(bundle.width, geometry.narrowest_width());
  put(reports.dt_p_over_mu, ok, z);
  const LaneMask wall_suits =
      bundle.has_walls ? suits_wall(cell.wall_ratio, cell.particles) : LaneMask(true);
  put(reports.step_error_length, changes,
      step_error_length(cell.gas.dt, z, speed) *
          (1.0 - (1 - error_left_at_walls) * select(wall_suits, diagnostics.wall_share, 0.0)));
  const Lanes per_path = z / max(cell.gas.dt * speed, tiny);
  put(reports.noise_error, changes & (width > Lanes(0.0)),
      noise_error(width * per_path, given_or(bundle.dimensions, geometry.dimensions()),
                  diagnostics.count));

  const Lanes parameters = 1.0 + geometry.dimensions();
  const Lanes needed = particles_needed(parameters, diagnostics.has_scarce,
                                        may_overshoot ? z - 2.0 : Lanes(0.0), diagnostics.means);
  const Lanes unfitted =
      select(geometry.dimensions() > Lanes(0.0),
             select(bundle.width.lanes() > Lanes(0.0), 0.0, geometry.widest_left_out()),
             given_or(bundle.width, geometry.widest_left_out()));
  put(reports.transport_error, changes,
      reports.noise_error.lanes() +
          model_mesh_error(unfitted * per_path, z, geometry.dimensions(), diagnostics.count,
                           needed) +
          (may_overshoot ? Lanes(0.0) : splitting_error(min(z, 1e100))));
  unrolled<Dims>([&](auto d) {
    Lanes slope(0.0);
    unrolled<Dims>([&](auto e) {
      slope = multiply_add(diagnostics.rises[e], scaling.axes[e].slope[d], slope);
    });
    put(reports.temperature_slopes[d], ok, slope * diagnostics.temperatures[0]);
    unrolled<3>([&](auto k) { put(reports.velocity_slopes[k][d], ok, moments.mean[k].slope[d]); });
  });

  reports.raised = {};
  reports.raise<&Report::nu_limited>(ok & diagnostics.nu_limited);
  reports.raise<&Report::factors_limited>(ok & diagnostics.factors_limited);
  reports.raise<&Report::fit_reduced>(ok & (geometry.dimensions() < Lanes(double{Dims})));
  reports.raise<&Report::stray_positions>(ok & moments.has_strays);
  reports.raise<&Report::fell_back>(changes & diagnostics.fell_back);
  reports.raise<&Report::quiet_faded>(changes & diagnostics.quiet_faded);
  reports.raise<&Report::undersampled>(ok & (diagnostics.count < needed));
  if constexpr (Shape::weighted) {
    reports.raise<&Report::uneven_weights>(
        ok & (is_uneven(diagnostics.count, cell.particles, 20.0 * parameters) |
              diagnostics.heats_trace));
    reports.raise<&Report::uneven_masses>(
        ok & is_uneven(cell.effective_count, diagnostics.count, 10.0 * parameters));
  }
  if (bundle.has_walls) {
    const auto [x, y, along_z] = in_lanes<Triple<Lanes>>(bundle.wall);
    const LaneMask at_wall = ok & (abs(x) + abs(y) + abs(along_z) > Lanes(0.0));
    reports.raise<&Report::at_wall>(at_wall);
    reports.raise<&Report::wall_mismatch>(at_wall & !wall_suits);
    reports.raise<&Report::wall_held_back>(at_wall & changes &
                                           (diagnostics.wall_share < Lanes(0.999)));
  }
}

} // namespace kincol::detail::inline KINCOL_ISA
