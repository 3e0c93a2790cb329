// The default collider and its estimates of error, on meshes that a generator draws.

#include "study.hpp"

#include <flow/references.hpp>
#include <flow/row.hpp>

namespace validate {

namespace {

/// Couette and Fourier flow of one gas, with their wall shear and heat flux.
struct KnownFlows {
  std::string name;
  support::Composition gas;
  double density;
  std::array<double, 2> fluxes;
};

std::vector<KnownFlows> known_flows() {
  constexpr double densest = 5e23;
  const support::Composition argon = support::composition_of(flow::argon);
  std::vector<KnownFlows> all{{"Ar",
                               argon,
                               densest,
                               {flow::flux_with_slip(&flow::DsmcCase::shear, densest),
                                flow::flux_with_slip(&flow::DsmcCase::heat_flux, densest)}}};
  for (const flow::DsmcCase& known : flow::dsmc_cases) {
    all.push_back({"Ar", argon, known.number_density, {known.shear, known.heat_flux}});
  }
  for (const std::size_t i : {0U, 1U, 6U, 7U}) {
    const flow::MolecularCase& known = flow::molecular_cases.at(i);
    all.push_back({i < 2 ? "N2" : "He, Ar",
                   support::composition_of(std::string(known.gas)).with_vibration("off"),
                   known.number_density,
                   {known.flux, flow::molecular_cases.at(i + 2).flux}});
  }
  return all;
}

struct DrawnMesh {
  KnownFlows flows;
  flow::Setup setup;
  /// In free paths at 300 K: the gap, and the cell's sides, of which zero is no coordinate.
  double gap;
  std::array<double, 3> sides;
  double free_path;
  /// Δt·p/μ
  double step;
};

/// Everything is drawn evenly in its logarithm. A molecule takes from 8 to 600 steps to fly across
/// the gap, and a mesh is drawn again if its flow would take too long to settle.
DrawnMesh draw_mesh(const KnownFlows& flows, support::Random& random) {
  const auto between = [&](double low, double high) {
    return low * std::pow(high / low, random.uniform());
  };
  for (;;) {
    DrawnMesh mesh{flows, {.gas = flows.gas}, 0, {}, 0, 0};
    flow::Setup& setup = mesh.setup;
    const double stress_time = setup.stress_time(flows.density, 300);
    mesh.free_path = stress_time * std::sqrt(setup.gas_constant() * 300);
    mesh.gap = flow::Channel{}.width / mesh.free_path;
    mesh.step = between(std::max(0.03, mesh.gap / 600), std::min(10.0, mesh.gap / 8));
    setup.dt = mesh.step * stress_time;
    setup.cells = static_cast<std::size_t>(between(6, std::clamp(5 * mesh.gap, 20.0, 100.0)));
    setup.particles_per_cell = static_cast<std::size_t>(between(4, 401));
    setup.settling_steps = static_cast<std::size_t>(mesh.gap * (10 + 0.4 * mesh.gap) / mesh.step);
    mesh.sides[0] = mesh.gap / static_cast<double>(setup.cells);
    for (auto more = static_cast<std::size_t>(3 * random.uniform()); more > 0; --more) {
      mesh.sides.at(more) = mesh.sides[0] * between(1.0 / 30, 30);
    }
    if (setup.settling_steps * setup.cells * setup.particles_per_cell < 20'000'000) {
      return mesh;
    }
  }
}

/// Couette and Fourier flow by the default, and then by plain DSMC.
using MeshRuns = std::array<std::shared_future<flow::RowResult>, 4>;

MeshRuns book_mesh(Runs& runs, const DrawnMesh& mesh) {
  MeshRuns all;
  for (std::size_t k = 0; k < all.size(); ++k) {
    const bool is_couette = k % 2 == 0;
    const flow::Row row{{mesh.sides[1] * mesh.free_path, mesh.sides[2] * mesh.free_path}, k >= 2};
    // So many particle steps give the heat flux to about 1%.
    const double work = std::clamp(3400 * std::pow(mesh.gap, 2.5) / mesh.step, 1.2e7, 1e8) /
                        (is_couette ? 3 : 1) / (row.is_plain_dsmc ? 1 + 2 * mesh.step : 1);
    flow::Setup setup = mesh.setup;
    setup.averaged_steps =
        std::max(static_cast<std::size_t>(work) / (setup.cells * setup.particles_per_cell),
                 setup.settling_steps);
    const flow::Channel channel =
        is_couette ? flow::couette(mesh.flows.density) : flow::fourier(mesh.flows.density);
    all.at(k) = runs.add([=] { return run_row(setup, channel, row); });
  }
  return all;
}

/// How many flows break each of the rules, by more than three standard errors.
struct Faults {
  double worse_than_dsmc = 0;
  double trusted_but_wrong = 0;
  double underestimated = 0;
  double false_alarms = 0;

  /// All are in percent.
  void add(const Estimate& error, const Estimate& of_dsmc, double estimate) {
    const double size = std::abs(error.value);
    const double least = size - 3 * error.error;
    worse_than_dsmc +=
        size - std::abs(of_dsmc.value) - 3 * std::hypot(error.error, of_dsmc.error) > 2 ? 1 : 0;
    trusted_but_wrong += estimate < 3 && least > 5 ? 1 : 0;
    underestimated += least > 5 && estimate < least / 2 ? 1 : 0;
  }
};

} // namespace

Reporter drawn_meshes(Runs& runs) {
  // The estimates' factors were set on the meshes of seed 1.
  support::Random random(2);
  std::vector<std::pair<DrawnMesh, MeshRuns>> all;
  for (const KnownFlows& flows : known_flows()) {
    for (int i = 0; i < 5; ++i) {
      const DrawnMesh mesh = draw_mesh(flows, random);
      all.emplace_back(mesh, book_mesh(runs, mesh));
    }
  }
  return [=](Findings& findings) {
    Table& table = findings.table(
        "drawn-meshes", {"Gas", "Gap in λ", "Sides in λ", "Particles per cell", "Δt·p/μ"},
        {"DSMC cells", "Estimate", "Shear", "Heat flux", "Plain DSMC's shear", "Its heat flux"});
    support::CsvFile file(findings.folder() / "drawn_meshes.csv",
                          "flow,estimate,error,standard_error,of_dsmc");
    Faults faults;
    for (const auto& [mesh, futures] : all) {
      const auto result = [&futures = futures](std::size_t k) -> const flow::RowResult& {
        return futures.at(k).get();
      };
      const auto flux = [&](std::size_t k) {
        return k % 2 == 0 ? result(k).shear : result(k).heat_flux;
      };
      const auto estimate = [&](std::size_t k) {
        const kincol::Summary& summary = result(k).collisions;
        return 100 * (summary.mean_transport_error() +
                      summary.mean_step_error_length() / flow::Channel{}.width);
      };
      table.row(mesh.flows.name, fmt::format("{:.3g}", mesh.gap),
                fmt::format("{:.2g}",
                            fmt::join(mesh.sides.begin(),
                                      std::find(mesh.sides.begin(), mesh.sides.end(), 0.0), " × ")),
                mesh.setup.particles_per_cell, fmt::format("{:.2g}", mesh.step));
      table.text(pairwise_share(result(1).collisions));
      table.text(fmt::format("{:.1f}", estimate(1)));
      for (std::size_t k = 0; k < 4; ++k) {
        table.percent(flux(k), mesh.flows.fluxes.at(k % 2), unchecked);
      }
      double most = 0.0;
      for (std::size_t k = 0; k < 2; ++k) {
        const Estimate error = deviation(flux(k), mesh.flows.fluxes.at(k));
        const Estimate of_dsmc = deviation(flux(k + 2), mesh.flows.fluxes.at(k));
        faults.add(error, of_dsmc, estimate(k));
        most = std::max(most, std::abs(error.value) + 3 * error.error);
        file.row(static_cast<double>(k), estimate(k), error.value, error.error, of_dsmc.value);
      }
      faults.false_alarms += std::min(estimate(0), estimate(1)) > 3 && most < 3 ? 1 : 0;
    }
    Table& rules = findings.table("drawn-rules", {"Fault"}, {"How often"});
    for (const auto& [name, count] :
         {std::pair{"The default is over two points worse than plain DSMC", faults.worse_than_dsmc},
          {"The estimate is under 3%, and the error over 5%", faults.trusted_but_wrong},
          {"The error is over 5%, and the estimate under half of it", faults.underestimated},
          {"The estimate is over 3%, and both flows are within 3%", faults.false_alarms}}) {
      rules.row(name);
      rules.at_most(count, 0);
    }
    support::plot("tests/validation/drawn_meshes.gp", findings.folder());
  };
}

} // namespace validate
