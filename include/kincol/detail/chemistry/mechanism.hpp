// What follows once and for all from the reactions. Energies are over k, as temperatures.
#pragma once

#include <kincol/detail/chemistry/cell_rate.hpp>
#include <kincol/detail/chemistry/equation.hpp>
#include <memory>
#include <span>

namespace kincol::detail {

/// One direction of a reaction.
struct Channel : Equation {
  std::size_t reaction;
  bool is_reverse;
  double heat;
  /// θ, which is at least the heat that the channel takes.
  double barrier;
  /// α, for the molecule that splits, and for the one that is formed.
  double help;
  double favour;
  SmoothFactor factor;
};

struct Mechanism {
  std::shared_ptr<const GasTable> gas;
  std::size_t reactions;
  std::vector<Channel> channels;
};

inline namespace KINCOL_ISA {

inline double log_of(const Arrhenius& rate, double temperature) {
  return rate.factor > 0 ? std::log(rate.factor) + rate.exponent * std::log(temperature) -
                               rate.temperature / temperature
                         : log_of_zero;
}

inline double log_of_forward_rate(const Reaction& reaction, double temperature,
                                  const std::string& name) {
  if (!reaction.rate_function) {
    return log_of(reaction.rate, temperature);
  }
  const double rate = reaction.rate_function(temperature);
  require_not_negative((name + ": the rate_function at T = " + std::to_string(temperature)).c_str(),
                       rate);
  return rate > 1e-290 ? std::log(rate) : log_of_zero;
}

/// ln K, less the heat over T.
inline double log_of_state_ratio(const Equation& equation, const GasTable& gas,
                                 double temperature) {
  double log = 0.0;
  for (const std::size_t s : equation.produced) {
    log += log_of_partition_function(gas.species[s], temperature);
  }
  for (const std::size_t s : equation.consumed) {
    log -= log_of_partition_function(gas.species[s], temperature);
  }
  return log;
}

/// Adds a channel whose rate in equilibrium has the logarithm log_of_rate(T).
inline void add_channel(Mechanism& mechanism, Channel channel, double help,
                        const std::function<double(double)>& log_of_rate) {
  const GasTable& gas = *mechanism.gas;
  channel.barrier = std::max({channel.barrier, -channel.heat, 0.0});
  channel.help = channel.consumed.size() == 1 ? help : 0.0;
  channel.favour = channel.produced.size() == 1 ? help : 0.0;
  const double quantum =
      channel.help > 0 ? gas.species[channel.consumed[0]].vibration.temperatures[0] : 0.0;
  channel.factor = smooth_factor_of(
      [&](double temperature) {
        return log_of_rate(temperature) -
               log_of_mean_help(channel.help, quantum, channel.barrier, temperature);
      },
      channel.barrier, gas.species[0].reference_temperature);
  mechanism.channels.push_back(std::move(channel));
}

inline void add_reaction(Mechanism& mechanism, const Reaction& reaction, std::size_t number) {
  const GasTable& gas = *mechanism.gas;
  const std::string name = "reaction " + std::to_string(number);
  const Equation equation = equation_of(reaction, gas, name);
  validate_reaction(reaction, equation, gas, name);
  const double heat = reaction.heat / gas.boltzmann();
  const auto forward = [&](double temperature) {
    return log_of_forward_rate(reaction, temperature, name);
  };
  if (reaction.rate_function || reaction.rate.factor > 0) {
    add_channel(mechanism, {equation, number, false, heat, reaction.rate.temperature, 0, 0, {}},
                reaction.vibrational_help, forward);
  }
  Channel reverse{{equation.produced, equation.consumed, equation.efficiencies},
                  number,
                  true,
                  -heat,
                  0,
                  0,
                  0,
                  {}};
  if (reaction.reverse_rate && reaction.reverse_rate->factor > 0) {
    reverse.barrier = reaction.reverse_rate->temperature;
    add_channel(mechanism, reverse, reaction.vibrational_help,
                [&](double temperature) { return log_of(*reaction.reverse_rate, temperature); });
  } else if (reaction.reversible && (reaction.rate_function || reaction.rate.factor > 0)) {
    // From the forward g, which goes on where a host's function underflows.
    const double barrier = mechanism.channels.back().barrier;
    const SmoothFactor plain =
        smooth_factor_of(forward, barrier, gas.species[0].reference_temperature);
    reverse.barrier = barrier + heat;
    add_channel(mechanism, reverse, reaction.vibrational_help, [&](double temperature) {
      return power_law_at(plain, temperature).logarithm - (barrier + heat) / temperature -
             log_of_state_ratio(equation, gas, temperature);
    });
  }
}

/// A template, so that hosts without reactions do not compile what it needs.
template <class Result = Mechanism>
std::shared_ptr<const Result> make_mechanism(const std::shared_ptr<const GasTable>& gas,
                                             std::span<const Reaction> reactions) {
  const MaskedTraps masked;
  auto mechanism = std::make_shared<Result>(Result{gas, reactions.size(), {}});
  for (std::size_t number = 0; number < reactions.size(); ++number) {
    add_reaction(*mechanism, reactions[number], number);
  }
  return mechanism;
}

} // namespace KINCOL_ISA

} // namespace kincol::detail
