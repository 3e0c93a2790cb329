// The processor time that a whole host needs for a heat flux within 3%, with the default collider
// and with DSMC alone.

#include "study.hpp"

#include <cylinder/flow.hpp>
#include <flow/references.hpp>

namespace validate {

namespace {

struct Run {
  Estimate percent_off;
  double seconds;
};

/// One choice of method, grid, particles and time step.
struct Point {
  std::string_view op;
  std::string cells;
  std::size_t particles;
  double dt;
  std::vector<std::shared_future<Run>> seeds{};

  [[nodiscard]] double mean(const auto& of_run) const {
    double sum = 0.0;
    for (const auto& run : seeds) {
      sum += of_run(run.get());
    }
    return sum / static_cast<double>(seeds.size());
  }
  [[nodiscard]] double bias() const {
    return mean([](const Run& run) { return run.percent_off.value; });
  }
  [[nodiscard]] double statistical_error() const {
    return std::sqrt(mean([](const Run& run) { return std::pow(run.percent_off.error, 2); }));
  }
  [[nodiscard]] double error() const { return std::hypot(bias(), statistical_error()); }
  [[nodiscard]] double seconds() const {
    return mean([](const Run& run) { return run.seconds; });
  }
};

struct Problem {
  std::string_view flow;
  double knudsen;
  std::vector<Point> points{};

  /// Null if no point is within 3%.
  [[nodiscard]] const Point* fastest(std::string_view op) const {
    const Point* best = nullptr;
    for (const Point& point : points) {
      if (point.op == op && point.error() <= 3 &&
          (best == nullptr || point.seconds() < best->seconds())) {
        best = &point;
      }
    }
    return best;
  }
};

std::shared_future<Run> book_timed(Runs& runs, double reference, const auto& heat_flux) {
  return runs.add([=] {
    const double start = thread_seconds();
    const Estimate found = heat_flux();
    return Run{deviation(found, reference), thread_seconds() - start};
  });
}

std::size_t steps_in(double time, double dt) {
  return 10 * static_cast<std::size_t>(std::ceil(time / dt / 10));
}

struct ChannelChoice {
  std::string_view op;
  std::size_t cells;
  std::size_t particles_per_cell;
  /// Δt·p/μ at 300 K.
  double z;
};

Problem fourier_flow(Runs& runs, double knudsen, double density, double reference,
                     std::initializer_list<ChannelChoice> choices) {
  Problem problem{"Fourier", knudsen};
  for (const auto& [op, cells, count, z] : choices) {
    flow::Setup setup{
        .op = std::string(op), .linear_fit = true, .cells = cells, .particles_per_cell = count};
    setup.dt = z * setup.stress_time(density, 300);
    // Heat diffuses across the gap in a time that grows with the density. So does the product of
    // particles and time that gives a statistical error of 2% or less.
    setup.settling_steps = steps_in(8e-6 + 1.6e-28 * density, setup.dt);
    setup.averaged_steps =
        steps_in((0.15 + 6e-24 * density) / static_cast<double>(cells * count), setup.dt);
    Point point{op, std::to_string(cells), cells * count, setup.dt};
    for (setup.seed = 1; setup.seed <= 3; ++setup.seed) {
      point.seeds.push_back(book_timed(runs, reference, [=] {
        return flow::run_channel(setup, flow::fourier(density)).heat_flux;
      }));
    }
    problem.points.push_back(point);
  }
  return problem;
}

struct CylinderChoice {
  std::string_view op;
  std::size_t rings;
  std::size_t sectors;
  std::size_t particles;
  double dt;
  std::uint64_t seeds = 3;
};

/// `duration` is that of the average, times the number of particles.
Problem cylinder_flow(Runs& runs, double knudsen, const cylinder::Reference& known,
                      cylinder::Grid grid, double settling_time, double duration,
                      std::initializer_list<CylinderChoice> choices) {
  Problem problem{"Cylinder", knudsen};
  for (const auto& [op, rings, sectors, particles, dt, seeds] : choices) {
    grid.rings = rings;
    grid.sectors = sectors;
    cylinder::Setup setup{.number_density = known.number_density,
                          .grid = grid,
                          .particles = particles,
                          .dt = dt,
                          .settling_steps = steps_in(settling_time, dt),
                          .averaged_steps = steps_in(duration / static_cast<double>(particles), dt),
                          .threaded = false,
                          .op = std::string(op)};
    Point point{op, fmt::format("{} × {}", rings, sectors), particles, dt};
    for (setup.seed = 1; setup.seed <= seeds; ++setup.seed) {
      point.seeds.push_back(
          book_timed(runs, known.heat_flux, [=] { return cylinder::run(setup).heat_flux; }));
    }
    problem.points.push_back(point);
  }
  return problem;
}

std::vector<Problem> book_problems(Runs& runs) {
  constexpr std::string_view hybrid = "hybrid";
  constexpr std::string_view dsmc = "pairwise";
  cylinder::Grid thin_at_wall = cylinder::nose(0, 8);
  thin_at_wall.evenness = 0.08;
  return {cylinder_flow(runs, 0.002, cylinder::references[0], thin_at_wall, 6e-4, 50,
                        {{dsmc, 64, 8, 30'000, 6e-8, 1},
                         {dsmc, 64, 32, 30'000, 1.25e-7, 1},
                         {dsmc, 64, 8, 30'000, 1.25e-7, 1},
                         {dsmc, 64, 8, 30'000, 2.5e-7, 1},
                         {hybrid, 64, 8, 30'000, 2.5e-7},
                         {hybrid, 48, 8, 30'000, 5e-7}}),
          cylinder_flow(runs, 0.01, cylinder::references[1], cylinder::nose(0, 6), 5e-4, 36,
                        {{dsmc, 48, 6, 12'000, 1.25e-7},
                         {dsmc, 48, 6, 12'000, 2.5e-7},
                         {dsmc, 32, 6, 12'000, 5e-7},
                         {hybrid, 48, 6, 12'000, 5e-7},
                         {hybrid, 32, 6, 12'000, 1e-6},
                         {hybrid, 24, 6, 8000, 2e-6}}),
          cylinder_flow(runs, 0.05, cylinder::references[2], {0, 10, 0.55, std::numbers::pi / 2},
                        1.2e-3, 80,
                        {{dsmc, 40, 10, 12'000, 5e-7},
                         {dsmc, 32, 10, 12'000, 1e-6},
                         {dsmc, 24, 10, 8000, 2e-6},
                         {hybrid, 32, 10, 12'000, 1e-6},
                         {hybrid, 24, 10, 8000, 2e-6},
                         {hybrid, 16, 10, 8000, 4e-6}}),
          fourier_flow(runs, 0.0053, 5e23, flow::flux_with_slip(&flow::DsmcCase::heat_flux, 5e23),
                       {{dsmc, 400, 60, 0.25},
                        {dsmc, 400, 60, 0.5},
                        {hybrid, 10, 800, 4},
                        {hybrid, 10, 800, 8},
                        {hybrid, 5, 1600, 8},
                        {hybrid, 5, 1600, 16}}),
          fourier_flow(runs, 0.011, 2.5e23, flow::dsmc_cases[0].heat_flux,
                       {{dsmc, 200, 80, 0.25},
                        {dsmc, 200, 80, 0.5},
                        {dsmc, 200, 40, 0.25},
                        {dsmc, 100, 40, 0.5},
                        {hybrid, 10, 400, 2},
                        {hybrid, 10, 400, 4},
                        {hybrid, 5, 800, 4},
                        {hybrid, 5, 800, 8}}),
          fourier_flow(runs, 0.053, 5e22, flow::dsmc_cases[1].heat_flux,
                       {{dsmc, 40, 50, 0.25},
                        {dsmc, 20, 100, 0.5},
                        {dsmc, 20, 100, 0.7},
                        {dsmc, 10, 200, 1},
                        {hybrid, 20, 100, 0.5},
                        {hybrid, 10, 200, 1},
                        {hybrid, 10, 200, 1.5},
                        {hybrid, 5, 400, 2}})};
}

} // namespace

Reporter time_to_solution(Runs& runs) {
  return [problems = book_problems(runs)](Findings& findings) {
    Table& gains = findings.table("time-to-solution", {"Flow", "Kn"},
                                  {"Default (s)", "`Pairwise` (s)", "Gain"});
    Table& all = findings.table(
        "time-to-solution-points", {"Flow", "Kn", "Collider", "Cells", "Particles", "Δt (s)"},
        {"Runs", "Off the reference", "Statistical error", "Both together", "Seconds"});
    support::CsvFile file(findings.folder() / "time_to_solution.csv", "flow,knudsen,gain");
    for (const Problem& problem : problems) {
      for (const Point& point : problem.points) {
        all.row(problem.flow, problem.knudsen, point.op == "hybrid" ? "default" : "`Pairwise`",
                point.cells, point.particles, fmt::format("{:.1e}", point.dt));
        all.text(std::to_string(point.seeds.size()));
        all.text(fmt::format("{:+.1f}", point.bias()));
        all.text(fmt::format("{:.1f}", point.statistical_error()));
        all.text(fmt::format("{:.1f}", point.error()));
        all.text(fmt::format("{:.3g}", point.seconds()));
      }
      const std::array best{problem.fastest("hybrid"), problem.fastest("pairwise")};
      gains.row(problem.flow, problem.knudsen);
      for (const Point* point : best) {
        gains.text(point == nullptr ? "not reached" : fmt::format("{:.3g}", point->seconds()));
      }
      if (best[0] == nullptr || best[1] == nullptr) {
        gains.text("");
        continue;
      }
      const double gain = best[1]->seconds() / best[0]->seconds();
      gains.text(fmt::format("{:.1f}", gain));
      file.row(problem.flow, problem.knudsen, gain);
    }
    support::plot("tests/validation/time_to_solution.gp", findings.folder());
  };
}

} // namespace validate
