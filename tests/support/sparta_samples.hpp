#pragma once

// Small files in SPARTA's formats, with the numbers of the ready-made species.

#include <filesystem>
#include <fstream>
#include <string>

#include <unistd.h>

namespace testing {

inline const std::string species_sample =
    R"(# name, weight, mass, rotation, vibration, weight, charge
N2  28.0 4.65e-26  2 0.2 2 0.02 3371 1 0
N   14.0 2.325e-26 0 0   0 0    0    1 0
CO2 44.0 7.31e-26  2 0.2 8 0.05 960  1 0
N2+ 28.0 4.65e-26  2 0.2 2 0.02 3371 1 1
)";

inline const std::string collision_sample = R"(N2  4.11e-10 0.74 273.15 1.36 18 91 9.1 220
N   3.0e-10  0.8  273.15 1    0  0  0   0
CO2 5.54e-10 0.93 273.15 1.61 15 195 25 178

N N2 3.8e-10 -1 -1 1.2 -1 -1 -1 -1
)";

inline const std::string modes_sample = "CO2 3 960 0.01 2 1918 0.01 1 3380 0.01 1\n";

inline const std::string reaction_sample = R"(N2 + N --> N + N + N
D A 1.0 1.56e-18 5e-8 -1.6 -1.56e-18

O2 + N --> O + O + N
D A 1.0 8.2e-19 1.7e-8 -1.5 -8.2e-19

N + N --> N2
R A 0 0 1e-42 -0.5 1.56e-18
N + N --> N2 + mol
r a 0 0 2e-42 -0.5 1.56e-18
N + N --> N2 + CO2
R A 0 0 3e-42 -0.5 1.56e-18
)";

/// It is removed at the end of its scope.
class TemporaryFile {
public:
  TemporaryFile(const std::string& name, const std::string& text)
      : path_(std::filesystem::temp_directory_path() /
              ("kincol_" + std::to_string(getpid()) + "_" + name)) {
    std::ofstream(path_, std::ios::binary) << text;
  }
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile() { std::filesystem::remove(path_); }

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

private:
  std::filesystem::path path_;
};

} // namespace testing
