#pragma once

// An operator and an integrator behind virtual calls. The physics of molecules asks them many times
// and is long, so it is compiled once for all of them.

#include <kincol/detail/physics/cell/ask_policies.hpp>

namespace kincol::detail::inline KINCOL_ISA {

class Answers {
public:
  using State = BasicCellState<Lanes>;

  [[nodiscard]] virtual Lanes nu(const State& state, const Verdict<Lanes>& verdict) const = 0;
  [[nodiscard]] virtual BasicDecay<Lanes> decay(const State& state, const Lanes& h,
                                                const Verdict<Lanes>& verdict) const = 0;
  [[nodiscard]] virtual Lanes heat_flux_loss(const State& state, const Lanes& h,
                                             const Verdict<Lanes>& verdict) const = 0;

protected:
  ~Answers() = default;
};

template <class Op, class Integrator>
class AnswersOf final : public Answers {
public:
  AnswersOf(const Op& op, const Integrator& integrator) : op_(op), integrator_(integrator) {}

  [[nodiscard]] KINCOL_STAGE Lanes nu(const State& state,
                                      const Verdict<Lanes>& verdict) const override {
    return ask_nu(op_, state, verdict);
  }
  [[nodiscard]] KINCOL_STAGE BasicDecay<Lanes> decay(const State& state, const Lanes& h,
                                                     const Verdict<Lanes>& verdict) const override {
    return ask_decay(op_, integrator_, state, h, verdict);
  }
  [[nodiscard]] KINCOL_STAGE Lanes heat_flux_loss(const State& state, const Lanes& h,
                                                  const Verdict<Lanes>& verdict) const override {
    return ask_heat_flux_loss(op_, integrator_, state, h, verdict);
  }

private:
  const Op& op_;
  const Integrator& integrator_;
};

struct AnyOperator {
  Family family;
  double nu;
  const Answers* answers;

  [[nodiscard]] double equilibrium_nu() const { return nu; }
};

struct AnyIntegrator {
  bool may_overshoot;
  double limit;
};

// These take the place of the like-named templates.

inline Lanes ask_nu(const AnyOperator& op, const Answers::State& state,
                    const Verdict<Lanes>& verdict) {
  return op.answers->nu(state, verdict);
}
inline BasicDecay<Lanes> ask_decay(const AnyOperator& op, const AnyIntegrator& /*integrator*/,
                                   const Answers::State& state, const Lanes& h,
                                   const Verdict<Lanes>& verdict) {
  return op.answers->decay(state, h, verdict);
}
inline Lanes ask_heat_flux_loss(const AnyOperator& op, const AnyIntegrator& /*integrator*/,
                                const Answers::State& state, const Lanes& h,
                                const Verdict<Lanes>& verdict) {
  return op.answers->heat_flux_loss(state, h, verdict);
}
inline bool overshoots(const AnyIntegrator& integrator) {
  return integrator.may_overshoot;
}
inline double step_limit(const AnyIntegrator& integrator) {
  return integrator.limit;
}

} // namespace kincol::detail::inline KINCOL_ISA
