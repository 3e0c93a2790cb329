// The timings as Markdown tables of ratios. A benchmark that was filtered out shows as a dash.

#include "harness.hpp"
#include <algorithm>

#include <fmt/format.h>

#include <array>
#include <optional>
#include <string_view>

namespace bench {

namespace {

using Value = std::optional<double>;

constexpr std::array<std::string_view, 4> sizes{"20", "100", "1000", "1000000"};

Value ratio(const Value& above, const Value& below) {
  return above && below ? Value(*above / *below) : std::nullopt;
}

std::string text(const Value& value) {
  return value ? fmt::format("{:.2f}", *value) : "-";
}

class Tables {
public:
  explicit Tables(const Timings& timings) : timings_(timings) {}

  void write_steps() {
    start("headline", by_cell_size);
    headline_rows();
    start("steps", by_cell_size);
    headline_rows();
    step_row("Baseline B", "baseline_b");

    step_row("AoS, double", "aos");
    step_row("AoS, float", "aos_float");
    step_row("96-byte records, sorted", "sorted", "baseline_a_sorted");
    step_row("96-byte records, shuffled", "shuffled", "baseline_a_shuffled");
    step_row("`collide`, cell by cell", "cell_by_cell");
    step_row("The same with the default collider, which chooses DSMC", "default_cell_by_cell");
    step_row("`Fp`", "fp");
    step_row("`Bgk`", "bgk");
    step_row("`EsBgk`", "es_bgk");
    step_row("`CubicFp`", "cubic_fp");
    step_row("`Shakhov`", "shakhov");
    step_row("`ForwardEuler`", "forward_euler");
    step_row("`SecondOrder`", "second_order");
    step_row("No small-cell corrections", "uncorrected");
    step_row("`LinearFit`, 1-D", "linear_fit");

    start("limits", by_cell_size);
    step_row("SoA, equal cells in the cache", "part/ideal_step");
    const Value normal = time("normals/kincol");
    limit_row("SoA time over that of its normals", normal ? Value(3 * *normal) : std::nullopt);
    limit_row("SoA time over one read and write", time("part/read_and_write/1000000"));
  }

  void write_parts() {
    start("normals", "Normals | ns each | Over `AesNoise`");
    for (const auto& [label, name] : std::array<std::array<std::string, 2>, 6>{
             {{"`AesNoise`", "aes_noise"},
              {"`CounterNoise`", "counter_noise"},
              {"Boost.Random ziggurat", "boost_ziggurat"},
              {"GSL ziggurat", "gsl_ziggurat"},
              {"Random123 Box-Muller", "random123_box_muller"},
              {"`std::normal_distribution`", "std"}}}) {
      const Value each = time("normals/" + name);
      write("| {} | {} | {} |\n", label, text(each), text(ratio(each, time("normals/aes_noise"))));
    }
    start("parts", "Part | ns");
    row("One read and write of 10⁶ velocities, per particle", time("part/read_and_write/1000000"));
    row("The same in 96-byte records, sorted", time("part/read_and_write_sorted/1000000"));
    row("The same, shuffled", time("part/read_and_write_shuffled/1000000"));
    row("The same around a body, with prefetching and no walk", time("part/read_and_write_body"));
  }

  void write_gases() {
    start("gases", "Gas | Δt = 0.09 μ/p | With `CounterNoise` | Δt = 0.9 μ/p");
    for (const auto& [label, name] :
         std::array<std::array<std::string, 2>, 5>{{{"N₂, rotation", "rotation"},
                                                    {"N₂, rotation and vibration", "vibration"},
                                                    {"Helium and argon", "helium_argon"},
                                                    {"Air of two species", "air2"},
                                                    {"Air of five species", "air5"}}}) {
      write("| {} | {} | {} | {} |\n", label, beside(name + "/100", "soa/100"),
            beside("counter_" + name + "/100", "counter_noise/100"),
            beside(name + "_long_step/100", "soa/100"));
    }
  }

  void write_bodies() {
    start("body", "Gas | Plain | Quiet | From C | On sorted arrays | `Pairwise`");
    for (const auto& [label, name] :
         std::array<std::array<std::string, 2>, 3>{{{"Argon", "body_argon"},
                                                    {"Air of two species", "body_air2"},
                                                    {"Air of five species", "body_air5"}}}) {
      write("| {} | {} | {} | {} | {} | {} |\n", label, text(time(name + "/50")),
            beside(name + "_quiet/50", name + "/50"), beside(name + "_c/50", name + "/50"),
            beside(name + "_arrays/50", name + "/50"), beside(name + "_pairwise/50", name + "/50"));
    }
  }

  void write_dense() {
    start("dense", "Gas | 400 per cell | With `Quiet` | 30 per cell");
    for (const auto& [label, name] : std::array<std::array<std::string, 2>, 4>{
             {{"Argon", "dense_argon"},
              {"Air of two species", "dense_air2"},
              {"Air of five species", "dense_air5"},
              {"The same, labelled as twenty species", "dense_air20"}}}) {
      write("| {} | {} | {} | {} |\n", label, text(time(name + "/400")),
            beside(name + "_quiet/400", name + "/400"), text(time(name + "/30")));
    }
  }

  void write_extras() {
    start("extras", "On arrays | ns per particle (and time over the plain collision step's)");
    for (const auto& [label, name, plain] : std::array<std::array<std::string, 3>, 5>{
             {{"Quiet argon, 400 per cell", "quiet/400", "plain/400"},
              {"The same with `LinearFit` in 1-D", "quiet_fit/400", "plain_fit/400"},
              {"`Reactor`, five-species air at 300 K, 100 per cell", "react_cold/100",
               "collide_cold/100"},
              {"The same at 8,000 K", "react_hot/100", "collide_hot/100"},
              {"The same at 20 per cell", "react_hot/20", "collide_hot/20"}}}) {
      write("| {} | {} |\n", label, beside(name, plain));
    }
  }

  void write_lists() {
    start("lists", "Particles | Own walk, then `collide_cells` | `linked` | Its speed | If the "
                   "walk were free | `linked`, `LinearFit` in 2-D");
    for (const char* count : {"200000", "4000000"}) {
      const auto of = [&](const char* name) { return time(fmt::format("{}_{}/30", name, count)); };
      write("| {} | {} | {} | {} | {} | {} |\n", count, text(of("own_walk")), text(of("linked")),
            text(ratio(of("own_walk"), of("linked"))), text(ratio(of("own_walk"), of("no_walk"))),
            text(of("linked_fit")));
    }
    start("stores", "Particles | An index list | `collide_stores` | Without `prefetch_address` | "
                    "`collide`, cell by cell");
    for (const char* count : {"200000", "4000000"}) {
      const auto of = [&](const char* name) { return fmt::format("{}_{}/30", name, count); };
      write("| {} | {} | {} | {} | {} |\n", count, text(time(of("no_walk"))),
            beside(of("prefetched_stores"), of("no_walk")), beside(of("stores"), of("no_walk")),
            beside(of("single_stores"), of("no_walk")));
    }
  }

  void write_scaling() {
    start("threads", "At 100 particles per cell | Ratio");
    row("Speed of 2 threads over 1, 30,000 particles",
        ratio(time("threads1_in_cache/100"), time("threads2_in_cache/100")));
    row("Speed of 2 threads over 1, 10⁶ particles",
        ratio(time("threads1/100"), time("threads2/100")));
    row("Time per particle, 10⁷ particles over 10⁶",
        ratio(time("ten_million/100"), time("soa/100")));
  }

  void write_pairwise() {
    start("pairwise", "Δt·p/μ | `EsFp` | `Pairwise` (over `EsFp`) | `Hybrid` (over the side that "
                      "it mostly takes)");
    for (const double z : pairwise_steps) {
      const auto of = [&](const char* name) { return fmt::format("cost_{}_{}/20", name, z); };
      write("| {} | {} | {} | {} |\n", z, text(time(of("es_fp"))),
            beside(of("pairwise"), of("es_fp")),
            beside(of("hybrid"), of(z < 0.25 ? "pairwise" : "es_fp")));
    }
  }

  void write_rarefied() {
    start("rarefied", "Memory | Gas | Δt·p/μ = 0.01 | 0.03 | 0.1 | 0.2");
    for (const auto& [label, own, baseline] : std::array<std::array<std::string, 3>, 4>{
             {{"Sorted arrays", "sorted", "bird"},
              {"The same with a history", "history", "bird"},
              {"Shuffled, linked records with a history", "linked", "linked_bird"},
              {"Sorted arrays with positions, against those without", "placed", "sorted"}}}) {
      for (const std::string gas : {"argon", "nitrogen", "air5"}) {
        write("| {} | {} |", gas == "argon" ? label : "",
              gas == "air5" ? "air of five species" : gas);
        for (const double z : rarefied_steps) {
          const auto of = [&](const std::string& name) {
            return time(fmt::format("rarefied_{}_{}_{}/20", gas, name, z));
          };
          const Value kincol = time(fmt::format("rarefied_{}_{}_{}/20", gas, own, z));
          write(" {} ({}×) |", text(kincol), text(ratio(of(baseline), kincol)));
        }
        write("\n");
      }
    }
  }

  void write_summary() {
    start("speed", "Work | ns per particle | Baseline | Its ns");
    for (
        const auto& [work, name, baseline, its_name] : std::array<std::array<std::string, 4>, 7>{
            {{"The paper's step: argon on sorted arrays, 100 per cell", "soa/100",
              "the same step in careful scalar code", "baseline_a/100"},
             {"Rarefied nitrogen on sorted arrays: 20 per cell, Δt = 0.1 μ/p, with a `CellHistory`",
              "rarefied_nitrogen_history_0.1/20", "Bird's loop in careful scalar code",
              "rarefied_nitrogen_bird_0.1/20"},
             {"The same on shuffled, linked records", "rarefied_nitrogen_linked_0.1/20", "the same",
              "rarefied_nitrogen_linked_bird_0.1/20"},
             {"Near-continuum argon on sorted arrays: 400 per cell, `LinearFit` in 2-D, Δt = 4 μ/p",
              "dense_argon/400", "`Pairwise`", "dense_argon_pairwise/400"},
             {"The same for air of five species", "dense_air5/400", "`Pairwise`",
              "dense_air5_pairwise/400"},
             {"Near-continuum argon around a body: linked records, `LinearFit`, Δt = 2 μ/p",
              "body_argon/50", "`Pairwise`", "body_argon_pairwise/50"},
             {"The same for air of five species", "body_air5/50", "`Pairwise`",
              "body_air5_pairwise/50"}}}) {
      write("| {} | {} | {} | {} |\n", work, text(time(name)), baseline, text(time(its_name)));
    }
  }

  [[nodiscard]] const std::vector<Table>& written() const { return written_; }

private:
  static constexpr std::string_view by_cell_size =
      "Particles per cell | 20 | 100 | 1,000 | one cell of 10⁶";

  void start(const std::string& name, std::string_view columns) {
    written_.push_back({name, fmt::format("| {} |\n|---|", columns)});
    for (auto bars = std::count(columns.begin(), columns.end(), '|'); bars > 0; --bars) {
      write("---|");
    }
    write("\n");
  }

  template <class... Values>
  void write(fmt::format_string<Values...> format, Values&&... values) {
    written_.back().text += fmt::format(format, std::forward<Values>(values)...);
  }

  void headline_rows() {
    step_row("Baseline A", "baseline_a");
    step_row("**SoA, double**", "soa");
    step_row("The same with `CounterNoise`", "counter_noise");
    step_row("SoA, float", "soa_float");
  }

  [[nodiscard]] Value time(const std::string& name) const {
    const auto found = timings_.find(name);
    return found == timings_.end() ? std::nullopt : Value(found->second);
  }

  [[nodiscard]] std::string beside(const std::string& name, const std::string& unit) const {
    return fmt::format("{} ({}×)", text(time(name)), text(ratio(time(name), time(unit))));
  }

  void row(std::string_view label, const Value& value) {
    write("| {} | {} |\n", label, text(value));
  }

  void step_row(std::string_view label, std::string_view name,
                std::string_view baseline = "baseline_a") {
    write("| {} |", label);
    for (const std::string_view size : sizes) {
      const Value own = time(fmt::format("{}/{}", name, size));
      const Value speed = ratio(time(fmt::format("{}/{}", baseline, size)), own);
      write(" {}{} |", text(own),
            speed && name != baseline ? fmt::format(" ({:.1f}×)", *speed) : "");
    }
    write("\n");
  }

  void limit_row(std::string_view label, const Value& limit) {
    write("| {} |", label);
    for (const std::string_view size : sizes) {
      write(" {} |", text(ratio(time(fmt::format("soa/{}", size)), limit)));
    }
    write("\n");
  }

  const Timings& timings_;
  std::vector<Table> written_;
};

} // namespace

std::vector<Table> tables_of(const Timings& timings) {
  Tables tables(timings);
  tables.write_summary();
  tables.write_dense();
  tables.write_steps();
  tables.write_pairwise();
  tables.write_rarefied();
  tables.write_gases();
  tables.write_bodies();
  tables.write_extras();
  tables.write_lists();
  tables.write_parts();
  tables.write_scaling();
  return tables.written();
}

} // namespace bench
