#pragma once

// The least move of the velocities that changes their QuietMoments by given amounts. It is a sum of
// those moments' gradients, times a mobility that fades for fast particles and small weights.

#include <kincol/detail/physics/cell/higher_moments.hpp>
#include <kincol/detail/physics/quiet/quiet_targets.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// It is a half at c² = 8. Faster particles hardly move, so that the tail stays a Maxwellian's.
template <class Number>
KINCOL_INLINE Number mobility_at(const Number& square) {
  const Number ratio = square * (1.0 / 8);
  return 1.0 / (1.0 + (ratio * ratio) * (ratio * ratio));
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
    const auto bent = add_scaled(add_scaled(constant, square, gamma),
                                 multiply_add(lambda, square, along + along), c);
    return add_scaled(bent, Number(1.0), symmetric_product(linear, c));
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
    first = add_scaled(first, Number(1.0), wc);
    second = add_product(second, wc, c);
    higher.add(wc, c);
    sixth = multiply_add(w * square, square * square, sixth);
  }
};

/// What a small move does to the QuietMoments.
template <class Number>
QuietMoments<Number> response_to(const Move<Number>& move, const MobileMoments<Number>& m) {
  const Triple<Number>& a = move.constant;
  const Triangle<Number>& b = move.linear;
  const Triple<Number>& gamma = move.gamma;
  const Number& lambda = move.lambda;
  const auto third = m.higher.third();
  const Triangle<Number>& fourth = m.higher.fourth;
  const Triple<Number> flux{trace(third[0]), trace(third[1]), trace(third[2])};
  const Triple<Triple<Number>> bent{symmetric_product(third[0], gamma),
                                    symmetric_product(third[1], gamma),
                                    symmetric_product(third[2], gamma)};
  const auto row = [](const Triangle<Number>& t, unsigned i) {
    return Triple<Number>{entry(t, i, 0), entry(t, i, 1), entry(t, i, 2)};
  };
  const auto c_times_move = [&](unsigned i, unsigned j) {
    return m.first[i] * a[j] + dot(row(m.second, i), row(b, j)) + flux[i] * gamma[j] +
           2.0 * bent[i][j] + lambda * entry(fourth, i, j);
  };
  QuietMoments<Number> change;
  change.second =
      triangle_of([&](unsigned i, unsigned j) { return c_times_move(i, j) + c_times_move(j, i); });
  unrolled<3>([&](unsigned i) {
    change.first[i] = m.zeroth * a[i] + dot(row(b, i), m.first) + trace(m.second) * gamma[i] +
                      2.0 * dot(row(m.second, i), gamma) + lambda * flux[i];
    change.third[i] = trace(m.second) * a[i] + 2.0 * dot(row(m.second, i), a) +
                      dot(row(b, i), flux) + 2.0 * contract(third[i], b) +
                      trace(fourth) * gamma[i] + 8.0 * dot(row(fourth, i), gamma) +
                      3.0 * lambda * m.higher.fifth[i];
  });
  change.fourth = 4.0 * (dot(a, flux) + contract(fourth, b) + 3.0 * dot(gamma, m.higher.fifth) +
                         lambda * m.sixth);
  return change;
}

/// Newton's method, with the responses of the first turn.
template <class Number>
class MoveFinder {
public:
  void set(const MobileMoments<Number>& moments) {
    mobility_ = moments.zeroth;
    for (std::size_t j = 0; j < size; ++j) {
      List unit{};
      unit[j] = 1.0;
      responses_[j] = listed(response_to(record_of<Move<Number>>(unit), moments));
      responses_[j][j] += 1e-7 * mobility_; // so that particles on a line or in a plane do no harm
    }
  }

  /// A move that would no longer be small is cut.
  [[nodiscard]] Move<Number> move_for(const QuietMoments<Number>& change) const {
    List x = listed(change);
    const Number least_pivot = solve(
        size, [&](std::size_t i, std::size_t j) { return responses_[j][i]; }, x);
    auto move = record_of<Move<Number>>(x);
    const Number mean_square =
        (dot(move.constant, change.first) + 0.5 * contract(move.linear, change.second) +
         dot(move.gamma, change.third) + 0.25 * move.lambda * change.fourth) /
        mobility_;
    // Where the particles are nearly on a line or in a plane, a move that is small for them need
    // not be for those that the first turn has moved off it.
    const Number terms = squared_norm(move.constant) + contract(move.linear, move.linear) +
                         15.0 * squared_norm(move.gamma) + 25.0 * move.lambda * move.lambda;
    const Number cut =
        sqrt(most_mean_square / at_least(at_least(mean_square, 0.1 * terms), most_mean_square));
    const auto sound = both(is_positive(least_pivot), is_within(mean_square, 0.0, 1e100));
    zip([&](Number& entry) { entry = choose(sound, cut * entry, 0.0); }, move);
    return move;
  }

private:
  static constexpr std::size_t size = 13;
  static constexpr double most_mean_square = 0.25;
  using List = std::array<Number, size>;

  static List listed(const auto& record) {
    List list;
    Number* next = list.data();
    zip([&](const Number& entry) { *next++ = entry; }, record);
    return list;
  }

  template <class Record>
  static Record record_of(const List& list) {
    Record record;
    const Number* next = list.data();
    zip([&](Number& entry) { entry = *next++; }, record);
    return record;
  }

  Number mobility_;
  std::array<List, size> responses_;
};

} // namespace kincol::detail::inline KINCOL_ISA
