#pragma once

// A cylinder at Mach 10, in a stream at 200 K, with a diffuse wall at 500 K. Units are SI.

#include "grid.hpp"

#include <kincol/report.hpp>
#include <support/gases.hpp>
#include <support/statistics.hpp>

#include <array>
#include <filesystem>

namespace cylinder {

struct Setup {
  /// "Ar" is the argon of the references; any other name goes to support::composition_of.
  std::string gas = "Ar";
  double number_density = 4.247e20;
  Grid grid{.rings = 40, .sectors = 60};
  /// As many as the undisturbed stream would have in the domain.
  std::size_t particles = 100'000;
  double dt = 1e-6;
  std::size_t settling_steps = 1500;
  std::size_t averaged_steps = 2500;
  std::uint64_t seed = 1;
  bool show_progress = false;
  bool threaded = true;
};

/// By DSMC; docs/validation.md gives the sources. The heat flux is that at the stagnation point.
struct Reference {
  std::string_view gas;
  double number_density;
  double drag;
  double heat_flux;
};

inline constexpr std::array<Reference, 4> references{{{"Ar", 2.124e21, 187.6, 89.8e3},
                                                      {"Ar", 4.247e20, 40.02, 39.13e3},
                                                      {"Ar", 8.494e19, 8.87, 15.85e3},
                                                      {"N2", 8.6e19, 7.52, 14.6e3}}};

/// Zeros if there is none.
Reference reference_for(const Setup& setup);

struct Result {
  /// In N/m, and in W/m² within 8° of the stagnation point.
  support::Estimate drag;
  support::Estimate heat_flux;
  /// Its thickness at the stagnation point: the rise of the temperature over its slope at the wall.
  double boundary_layer = 0.0;
  /// For each 4° of the wall.
  std::vector<support::Estimate> wall_heat_flux;
  /// For each cell: of translation, rotation and vibration.
  std::vector<std::array<double, 3>> temperatures;
  /// Of the last step.
  kincol::Summary collisions;
};

Result run(const Setup& setup);

/// Writes `name`_field.csv, `name`_wall.csv and `name`.png.
void draw(const Setup& setup, const Result& result, const std::filesystem::path& folder,
          const std::string& name);

} // namespace cylinder
