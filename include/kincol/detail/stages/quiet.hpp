#pragma once

// A quiet step measures each species before the update, and afterwards moves its particles a
// little, so that their moments are those that the update gives on average.

#include <kincol/detail/physics/quiet/least_move.hpp>
#include <kincol/detail/stages/tilt.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Number>
struct QuietGoal {
  /// Σ w, (Σw)²/Σw², and about √(RT)
  Number weight;
  Number count;
  Number speed;
  /// Q of Eq. (Q4), and 0 in a cell that stays as it is.
  Number strength;
  QuietMoments<Number> targets;
};

/// `mean` is the species' velocity.
template <ScaledParticles Particles, class Number, std::size_t Dims>
KINCOL_STAGE QuietGoal<Number> quiet_goal(Particles& particles, std::size_t s,
                                          const QuietPart<Number>& part, const Triple<Number>& mean,
                                          const Affine<Number, Dims>& profile, const Number& slopes,
                                          const Condition<Number>& changes) {
  QuietGoal<Number> goal{
      part.weight, part.count, sqrt(part.rt), choose(changes, quietness(part.count), 0.0), {}};
  if (const auto where = goal.strength > Number(0.0); anywhere(where)) {
    const auto before =
        times(part.count / part.weight,
              particles.template sum<QuietMoments<Number>>(
                  s, Joined{mean, Number(1.0 / goal.speed)},
                  []<class V>(const auto& p, const Joined<Triple<V>, V>& k, auto& sums)
                      KINCOL_INLINE_LAMBDA {
                        sums.add(p.w, scaled(k.second, add_scaled(p.c, V(-1.0F), k.first)));
                      },
                  where));
    Number variance(0.0);
    unrolled<Dims>(
        [&](auto d) { variance = multiply_add(profile.slope[d], profile.slope[d], variance); });
    goal.strength = choose(has_thermal_motion(before, part.count), goal.strength, 0.0);
    goal.targets = quiet_targets(before, part, slopes, variance);
  }
  return goal;
}

/// A third of the MobileMoments, since all sums at once would not fit the registers.
template <class Number, std::size_t Third>
struct SomeMobileMoments : MobileMoments<Number> {
  static auto fields(auto& m) {
    if constexpr (Third == 0) {
      return tied(m.zeroth, m.first, m.second);
    } else if constexpr (Third == 1) {
      return tied(m.higher.times_x, m.higher.rest_y, m.higher.zzz);
    } else {
      return tied(m.higher.fourth, m.higher.fifth, m.sixth);
    }
  }
};

/// Eq. (Q5), for a species whose mean velocity is `frame`. Returns Q, which is 0 where the goal is
/// out of reach.
template <ScaledParticles Particles, class Number, std::size_t Dims>
KINCOL_STAGE Number move_to_goal(Particles& particles, std::size_t s, const QuietGoal<Number>& goal,
                                 const VelocityField<Number, Dims>& frame) {
  using Moments = QuietMoments<Number>;
  const auto where = goal.strength > Number(0.0);
  // Weights count in units of the species' w̄.
  const Number per_weight = goal.count / goal.weight;
  const Number mobility = per_weight * particles.weight_unit(s);
  const auto moved = [](const auto& p, const auto& k) KINCOL_INLINE_LAMBDA {
    return add_scaled(p.c, k.second * p.w * mobility_at(squared_norm(p.c)), k.first.at(p.c));
  };

  const Number per_speed = 1.0 / goal.speed;
  const Moments now = times(
      per_weight, particles.template map<Moments>(
                      s, VelocityMap<Number, Dims>{per_speed, times(Number(-per_speed), frame)},
                      [](auto& p, const auto& into_frame, auto& sums) KINCOL_INLINE_LAMBDA {
                        p.c = into_frame(p.c, p.y);
                        sums.add(p.w, p.c);
                      },
                      where));
  MobileMoments<Number> mobile{};
  unrolled<3>([&](auto third) {
    const MobileMoments<Number> part = particles.template sum<SomeMobileMoments<Number, third>>(
        s, Nothing{},
        []<class V, std::size_t Third>(const auto& p, Nothing /*k*/,
                                       SomeMobileMoments<V, Third>& sums) KINCOL_INLINE_LAMBDA {
          SomeMobileMoments<V, Third> one;
          zip([](V& leaf) KINCOL_INLINE_LAMBDA { leaf = V(0.0F); },
              static_cast<MobileMoments<V>&>(one));
          one.add(p.w * p.w * mobility_at(squared_norm(p.c)), p.c);
          zip([](V& sum, const V& term) KINCOL_INLINE_LAMBDA { sum += term; }, sums, one);
        },
        where);
    mobile = add_scaled(mobile, per_weight * mobility, part);
  });
  MoveFinder<Number> finder;
  finder.set(mobile);

  // The aim keeps the energy that the species has, and lies as far towards the targets as its size
  // allows.
  const Moments targets =
      goal.targets.scaled_by(sqrt(trace(now.second) / (3.0 * goal.count)), goal.count);
  const Moments change = times(goal.strength, add_scaled(targets, Number(-1.0), now));
  const Turn<Number> first = finder.turn_for(change);
  const Moments reached =
      times(per_weight, particles.template sum<Moments>(
                            s, Joined{first.move, mobility},
                            [&](const auto& p, const auto& k, auto& sums)
                                KINCOL_INLINE_LAMBDA { sums.add(p.w, moved(p, k)); },
                            where));
  const Turn<Number> second =
      finder.turn_for(add_scaled(add_scaled(change, Number(1.0), now), Number(-1.0), reached));

  const auto arrives = converges(first.mean_square, second.mean_square);
  const Move<Number> move =
      choose_each(arrives, add_scaled(first.move, Number(1.0), second.move), {});
  particles.map(
      s, Joined{Joined{move, mobility}, VelocityMap<Number, Dims>{goal.speed, frame}},
      [&](auto& p, const auto& k, Nothing /*sums*/)
          KINCOL_INLINE_LAMBDA { p.c = k.second(moved(p, k.first), p.y); },
      where);
  return choose(arrives, goal.strength, 0.0);
}

/// Each species is quiet by itself. mean_place(s) is the mean of its y. Returns whether over a
/// tenth of a cell's noise is left.
template <ScaledParticles Particles, class Number, std::size_t Dims, std::size_t Slots>
KINCOL_STAGE Condition<Number>
make_quiet(Particles& particles, const std::array<QuietGoal<Number>, Slots>& goals,
           const OrthonormalFit<Number, Dims>& fit, const auto& mean_place) {
  const auto motions = sum_motions(particles);
  const VelocityField<Number, Dims> field = fit_of(motions, particles.species(), fit);
  Number excess(0.0);
  for (std::size_t s = 0; s < particles.species().size(); ++s) {
    Number strength(0.0);
    if (anywhere(goals[s].strength > Number(0.0))) {
      VelocityField<Number, Dims> frame = field;
      unrolled<3>([&](auto k) {
        frame[k].constant +=
            motions[s].velocity[k].total / goals[s].weight - field[k].at(mean_place(s));
      });
      strength = move_to_goal(particles, s, goals[s], frame);
    }
    excess = multiply_add(goals[s].weight, 0.9 - strength, excess);
  }
  return excess > Number(0.0);
}

} // namespace kincol::detail::inline KINCOL_ISA
