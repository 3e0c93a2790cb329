#pragma once

// How fast each thing relaxes in a cell of molecules or of a mixture, and what the integrator makes
// of that in one step.

#include <kincol/detail/physics/friction.hpp>
#include <kincol/detail/physics/relaxation.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Layout>
class CellRates {
public:
  using Number = typename Layout::Number;
  static constexpr std::size_t capacity = Layout::capacity;

  /// The caller sets the host's input in `cell`, and the roster and the sums in `census`.
  GasCell<Number> cell;
  Census<Layout> census;
  Findings<Number> findings;
  Encounters<Number, capacity> gas;
  std::array<SpeciesTransport<Number>, capacity> transport;
  std::array<BasicDecay<Number>, capacity> decays;
  /// Δt times the density of a particle's partners.
  Number exposure;

  [[nodiscard]] std::size_t size() const { return census.roster.size(); }

  /// hosts_rate is that of exchange_of.
  template <class Model, class HostsRate>
  void find_rates(const Model& model, const HostsRate& hosts_rate) {
    check_host_input(cell, true);
    meet(model);
    find_transport(transport, gas, census.temperatures[0], hosts_rate);
    find_decays(model);
  }

  /// What the integrator makes of z = rate × Δt.
  template <class Model>
  Number loss_over(const Number& z, const Model& model) {
    return heat_flux_loss_over(bounded(z * (1 / heat_flux_rate(model.op.family)), model), cell,
                               model);
  }

  /// The rate grows with the cell's mass, to which the two particles that meet add their own. A
  /// loss that is not linear in the rate must leave that share out, less what the mass's noise
  /// does.
  template <class Model>
  Number pair_loss(std::size_t s, std::size_t t, const Model& model) {
    const Number z = pair_exposure_ * meeting_rate(census, gas, s, t);
    const Number plain = loss_over(z, model);
    if (!model.corrects_small_cells) {
      return plain;
    }
    const auto one_of = [&](std::size_t k) {
      return census.populations[k].unit * census.roster.mass(k);
    };
    const Number own = (one_of(s) + one_of(t) - 0.5 * plain * census.particle_mass) / census.mass;
    const Number others = choose(cell.density_is_counted, 1.0 - clamp(own, 0.0, 0.5), 1.0);
    return at_most(loss_over(z * others, model) / others,
                   overshoots(model.integrator) ? 1.0 + 0.5 * plain : at_least(plain, 1.0));
  }

private:
  template <class Model>
  void meet(const Model& model) {
    gas.roster = census.roster;
    exposure = at_most(cell.dt * cell.number_density, 1e200) * share_of_partners(cell, model);
    // A particle's partners are the others in its cell.
    const Number self(model.corrects_small_cells ? 1.0 : 0.0);
    const Number per_partners = 1.0 / (census.weight - self * census.unit);
    PerSpecies<Number, capacity> theta;
    for (std::size_t s = 0; s < size(); ++s) {
      const Population<Number>& own = census.populations[s];
      gas.others[s] = own.weight * per_partners;
      gas.alike[s] =
          Layout::mixed ? at_least(own.weight - self * own.unit, 0.0) * per_partners : Number(1.0);
      theta[s] = census.steadied_theta(s);
    }
    gas.set_temperatures(theta);
    pair_exposure_ = exposure * census.weight * per_partners;
  }

  /// h for one of several rates. Only the cell's own h must be within the integrator's limit.
  template <class Model>
  static Number bounded(const Number& h, const Model& model) {
    return at_most(h, step_limit(model.integrator) < no_step_limit ? 1.0 : 1e100);
  }

  /// The operator runs at each species' viscosity. Its heat flux is off the species' own by as much
  /// as its Prandtl number is off 2/3.
  template <class Model>
  void find_decays(const Model& model) {
    const double rate = equilibrium_stress_rate(model.op);
    const double prandtl_error = 1.5 * heat_flux_rate(model.op.family) / rate;
    Number stress_time(0.0);
    Number conduction(0.0);
    Number heat_capacity(2.5);
    for (std::size_t s = 0; s < size(); ++s) {
      SpeciesTransport<Number>& own = transport[s];
      const Number& x = census.fractions[s];
      own.heat_flux_time *= 1 / prandtl_error;
      stress_time = multiply_add(x, own.stress_time, stress_time);
      conduction = multiply_add(x * census.roster.per_mass(s), own.conduction(), conduction);
      heat_capacity = multiply_add(x, own.capacity[0] + own.capacity[1], heat_capacity);
    }
    findings.dt_over_tau =
        step_size(cell, rate * stress_time / cell.number_density, model.integrator);
    check_target(cell, model.op);

    findings.stress_rate = rate;
    findings.nu = -1e300;
    for (std::size_t s = 0; s < size(); ++s) {
      const SpeciesTransport<Number>& own = transport[s];
      decays[s] = decay_over(bounded(exposure / (rate * own.stress_time), model), cell, model);
      decays[s].heat_flux_loss = loss_over(exposure / own.heat_flux_time, model);
      findings.nu = choose(census.fractions[s] > Number(0.0), at_least(findings.nu, decays[s].nu),
                           findings.nu);
    }
    findings.nu_limited = findings.nu > Number(model.op.equilibrium_nu());
    findings.factors_limited = Condition<Number>(false);
    findings.prandtl = heat_capacity * stress_time * rate * census.weight /
                       (stress_rate(model.op.family, findings.nu) * conduction * census.mass);
  }

  /// The exposure, as unlike pairs count it.
  Number pair_exposure_;
};

} // namespace kincol::detail::inline KINCOL_ISA
