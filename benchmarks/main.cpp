// Runs the benchmarks, prints tables of ratios and draws a plot in output/bench. It takes Google
// Benchmark's options.

#include "harness.hpp"

#include <kincol/detail/base/isa.hpp>
#include <support/output.hpp>

#include <algorithm>
#include <exception>
#include <vector>

namespace {

/// Keeps the median of each benchmark's repetitions.
class Medians : public benchmark::BenchmarkReporter {
public:
  bool ReportContext(const Context& context) override {
    PrintBasicContext(&GetErrorStream(), context);
    return true;
  }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.aggregate_name == "median" || run.repetitions == 1) {
        timings_[run.run_name.function_name] =
            run.GetAdjustedRealTime() / run.counters.at("items").value;
      }
    }
  }

  [[nodiscard]] const bench::Timings& timings() const { return timings_; }

private:
  bench::Timings timings_;
};

void draw(const bench::Timings& timings) {
  const std::filesystem::path folder = "output/bench";
  const std::string name = fmt::format("speed_{}", kincol::instruction_set());
  support::CsvFile file(folder / (name + ".csv"), "name,cell_size,ns");
  std::vector<std::tuple<double, std::string, double>> steps;
  for (const auto& [benchmark, time] : timings) {
    const std::size_t slash = benchmark.rfind('/');
    const bool is_step = !benchmark.starts_with("part/") && !benchmark.starts_with("normals/");
    steps.emplace_back(is_step ? std::stod(benchmark.substr(slash + 1)) : 0.0,
                       is_step ? benchmark.substr(0, slash) : benchmark, time);
  }
  std::sort(steps.begin(), steps.end());
  for (const auto& [size, benchmark, time] : steps) {
    file.row(benchmark, size, time);
  }
  support::plot("benchmarks/speed.gp", folder, {name, kincol::instruction_set()});
}

} // namespace

int main(int argc, char** argv) try {
  // Many short repetitions, interleaved, so that a slow spell of the machine falls on all alike.
  std::vector<std::string> defaults{"--benchmark_repetitions=21", "--benchmark_min_time=0.015",
                                    "--benchmark_enable_random_interleaving=true"};
  std::vector<char*> arguments{argv[0]};
  for (std::string& option : defaults) {
    arguments.push_back(option.data());
  }
  arguments.insert(arguments.end(), argv + 1, argv + argc);
  auto count = static_cast<int>(arguments.size());
  benchmark::Initialize(&count, arguments.data());
  if (benchmark::ReportUnrecognizedArguments(count, arguments.data())) {
    return 1;
  }

  bench::add_parts();
  bench::add_layouts();
  bench::add_policies();
  bench::add_gases();
  bench::add_lists();
  bench::add_bodies();
  Medians medians;
  benchmark::RunSpecifiedBenchmarks(&medians);
  fmt::print("\n## {}\n", kincol::instruction_set());
  bench::print_tables(medians.timings());
  // Only a full run has all the lines of the plot.
  if (benchmark::GetBenchmarkFilter().empty()) {
    draw(medians.timings());
  }
  return 0;
} catch (const std::exception& error) {
  static_cast<void>(std::fprintf(stderr, "error: %s\n", error.what()));
  return 1;
}
