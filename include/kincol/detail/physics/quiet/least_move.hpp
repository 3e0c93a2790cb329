#pragma once

// The least move of the velocities that changes their QuietMoments by given amounts. It is a sum of
// those moments' gradients, times a mobility that fades for fast particles and small weights.

#include <kincol/detail/physics/cell/higher_moments.hpp>
#include <kincol/detail/physics/quiet/quiet_targets.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// It is a half at c² = 8. Faster particles hardly move, so that the tail stays a Maxwellian's.
template <class Number>
KINCOL_INLINE Number mobility_at(const Number& square) {
  const Number held = at_most(square, Number(1e6F));
  const Number fourth = held * held;
  return Number(4096.0F) / multiply_add(fourth, fourth, Number(4096.0F));
}

/// Eq. (Q5): δc = constant + linear·c + γc² + 2c(γ·c) + λc²c
template <class Number>
struct Move {
  Triple<Number> constant;
  Triangle<Number> linear;
  Triple<Number> gamma;
  Number lambda;

  static auto fields(auto& m) { return tied(m.constant, m.linear, m.gamma, m.lambda); }

  [[nodiscard]] KINCOL_INLINE Triple<Number> at(const Triple<Number>& c) const {
    const Number square = squared_norm(c);
    const Number along = dot(gamma, c);
    Triple<Number> move = add_scaled(add_scaled(constant, square, gamma),
                                     multiply_add(lambda, square, along + along), c);
    move = add_scaled(move, c[0], {linear.xx, linear.yx, linear.zx});
    move = add_scaled(move, c[1], {linear.yx, linear.yy, linear.zy});
    return add_scaled(move, c[2], {linear.zx, linear.zy, linear.zz});
  }
};

/// The moments up to the sixth, with the weights times the mobility.
template <class Number>
struct MobileMoments {
  Number zeroth;
  Triple<Number> first;
  Triangle<Number> second;
  HigherMoments<Number> higher;
  Number sixth;

  static auto fields(auto& m) { return tied(m.zeroth, m.first, m.second, m.higher, m.sixth); }

  KINCOL_INLINE void add(const Number& w, const Triple<Number>& c) {
    const Number square = squared_norm(c);
    const Triple<Number> wc = scaled(w, c);
    zeroth += w;
    unrolled<3>([&](auto k) KINCOL_INLINE_LAMBDA { first[k] += wc[k]; });
    second = add_product(second, wc, c);
    higher.add(wc, c);
    sixth = multiply_add(w * square, square * square, sixth);
  }
};

/// The 13 QuietMoments, in their order.
inline constexpr std::size_t quiet_moments = 13;

/// Σ w·mobility·∇a·∇b, which is what a move along the gradient of moment b does to moment a.
template <class Number>
void find_responses(PackedTriangle<Number, quiet_moments>& response,
                    const MobileMoments<Number>& m) {
  // Where the moments of each order start.
  enum Place : std::size_t { second = 3, third = 9, fourth = 12 };
  const auto cubes = m.higher.third();
  const Triple<Number> flux{trace(cubes[0]), trace(cubes[1]), trace(cubes[2])};
  const Triangle<Number>& quartic = m.higher.fourth;
  const auto delta = [](unsigned i, unsigned j, const Number& x) {
    return i == j ? x : Number(0.0);
  };
  const auto each_pair = [](const auto& visit) {
    unrolled<3>([&](auto i) {
      unrolled<i + 1>([&](auto j) { visit(second + i * (i + 1) / 2 + j, i, j); });
    });
  };
  unrolled<3>([&](unsigned i) {
    unrolled<3>([&](unsigned j) {
      response(i, j) = delta(i, j, m.zeroth);
      response(third + i, j) = delta(i, j, trace(m.second)) + 2.0 * entry(m.second, i, j);
      response(third + i, third + j) = delta(i, j, trace(quartic)) + 8.0 * entry(quartic, i, j);
    });
    response(fourth, i) = 4.0 * flux[i];
    response(fourth, third + i) = 12.0 * m.higher.fifth[i];
  });
  each_pair([&](std::size_t ij, unsigned i, unsigned j) {
    unrolled<3>([&](unsigned k) {
      response(ij, k) = delta(i, k, m.first[j]) + delta(j, k, m.first[i]);
      response(ij, third + k) =
          delta(i, k, flux[j]) + delta(j, k, flux[i]) + 4.0 * entry(cubes[k], i, j);
    });
    each_pair([&](std::size_t kl, unsigned k, unsigned l) {
      response(ij, kl) = delta(i, k, entry(m.second, j, l)) + delta(i, l, entry(m.second, j, k)) +
                         delta(j, k, entry(m.second, i, l)) + delta(j, l, entry(m.second, i, k));
    });
    response(ij, fourth) = 8.0 * entry(quartic, i, j);
  });
  response(fourth, fourth) = 16.0 * m.sixth;
}

/// One turn of Newton's method, and the mean square that its move had before any cut.
template <class Number>
struct Turn {
  Move<Number> move;
  Number mean_square;
};

/// Whether the first turn came closer to the goal. Some goals no gas can reach, such as a heat flux
/// across a sheet, and the move then grows without bound. The margin is for rounding.
template <class Number>
Condition<Number> converges(const Number& first_mean_square, const Number& second_mean_square) {
  return is_zero_or_positive(first_mean_square + 1e-6 - second_mean_square);
}

/// Newton's method, with the responses of the first turn.
template <class Number>
class MoveFinder {
public:
  /// Particles on a line or in a plane cannot change some moments, which are then left out.
  void set(const MobileMoments<Number>& moments) {
    mobility_ = moments.zeroth;
    PackedTriangle<Number, quiet_moments> response;
    find_responses(response, moments);
    factors_.factor(quiet_moments, response, [&](std::size_t i, const Number& pivot) {
      return pivot > 1e-4 * response(i, i) + 1e-7 * mobility_;
    });
  }

  /// A move that would no longer be small is cut.
  [[nodiscard]] Turn<Number> turn_for(const QuietMoments<Number>& change) const {
    std::array<Number, quiet_moments> x;
    Number* next = x.data();
    zip([&](const Number& entry) { *next++ = entry; }, change);
    factors_.forward(x, quiet_moments);
    Number mean_square(0.0);
    for (std::size_t i = 0; i < quiet_moments; ++i) {
      mean_square = multiply_add(x[i] * x[i], factors_.per_pivot(i), mean_square);
    }
    mean_square /= mobility_;
    factors_.backward(x, quiet_moments);
    Move<Number> move{{x[0], x[1], x[2]},
                      {2.0 * x[3], x[4], 2.0 * x[5], x[6], x[7], 2.0 * x[8]},
                      {x[9], x[10], x[11]},
                      4.0 * x[12]};
    const Number cut = sqrt(most_mean_square / at_least(mean_square, most_mean_square));
    const auto sound = is_within(mean_square, 0.0, 1e100);
    zip([&](Number& entry) { entry = choose(sound, cut * entry, 0.0); }, move);
    return {move, mean_square};
  }

private:
  static constexpr double most_mean_square = 0.25;

  Number mobility_;
  Factors<Number, quiet_moments> factors_;
};

} // namespace kincol::detail::inline KINCOL_ISA
