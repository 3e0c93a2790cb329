#pragma once

// What a report says of how far a result can be trusted. z is Δt·p/μ.

#include <kincol/detail/simd/number.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Eq. (A14). A wall emits molecules without the stress and heat flux that swing back and forth in
/// a large step, which shortens the flow by about this. The factor is measured.
template <class Number>
Number step_error_length(const Number& dt, const Number& z, const Number& thermal_speed) {
  return at_most(0.1 * dt * z * thermal_speed, 1e200);
}

/// What is left of that where a wall is corrected in full: about this much, in `validate
/// long-steps`.
inline constexpr double error_left_at_walls = 0.2;

/// Eq. (F5): the heat that the particles' noise carries, over the true flux. Sound waves carry it
/// in one dimension, and eddies too in more. The factors are measured.
template <class Number>
Number noise_error(const Number& width_in_paths, const Number& dimensions, const Number& count) {
  const Number width = at_most(width_in_paths, 1e100);
  return width * (0.4 + choose(dimensions > Number(1.0), 0.01 * width, 0.0)) / count;
}

/// With fewer particles, viscosity or conductivity are off by over 3%. The numbers are read from
/// the study `names`. `reversal` is z − 2 where the step reverses, and `means` counts the species
/// with a mean of their own.
template <class Number>
Number particles_needed(const Number& parameters, const Condition<Number>& has_scarce,
                        const Number& reversal, const Number& means) {
  return at_least(5.0 * parameters + choose(has_scarce, 5.0, 0.0),
                  reversal * (3.0 * parameters + 8.0 * at_least(means, 1.0)));
}

/// Whether unlike shares leave fewer particles that count than are `needed`.
template <class Number>
Condition<Number> is_uneven(const Number& effective_count, const Number& count,
                            const Number& needed) {
  return effective_count < at_most(0.8 * count, needed);
}

/// Whether the noise of the cell's p fitted velocities is large beside the thermal speed of a
/// species of small weight. `excess_mass` is m·(w̄ of the fit − its own w̄) over the cell's mass.
template <class Number>
Condition<Number> is_heated_by_noise(const Number& excess_mass, const Number& parameters) {
  return excess_mass * parameters > Number(0.25);
}

} // namespace kincol::detail::inline KINCOL_ISA
