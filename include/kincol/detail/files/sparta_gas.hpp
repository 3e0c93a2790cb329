// The lines of SPARTA's species, vibration and collision files, as its manual describes them.
#pragma once

#include <cmath>
#include <kincol/detail/files/text.hpp>
#include <kincol/files/sparta_options.hpp>
#include <kincol/gas/mixture.hpp>
#include <optional>

namespace kincol::detail::inline KINCOL_ISA {

/// A line's numbers from a column on.
struct Row {
  const Line* line = nullptr;
  std::vector<double> values{};
};

/// Of the lines that are wanted, SPARTA takes the first in some files and the last in others.
inline Row find_row(auto first, auto end, const auto& is_wanted, const auto& numbers_of) {
  const auto line = std::find_if(first, end, is_wanted);
  return line == end ? Row{} : Row{&*line, numbers_of(*line)};
}

inline const Row& required_row(const Row& row, const TextFile& file, const std::string& name) {
  if (row.line == nullptr) {
    fail({file.name(), ": there is no line for the species ", in_quotes(name)});
  }
  return row;
}

inline std::vector<double> numbers_at(const Line& line, std::size_t first,
                                      const std::vector<const char*>& names) {
  std::vector<double> values;
  values.reserve(names.size());
  for (const char* name : names) {
    values.push_back(line.number_at(first + values.size(), name));
  }
  return values;
}

inline Row species_row(const TextFile& file, const std::string& name) {
  return required_row(
      find_row(
          file.lines().begin(), file.lines().end(),
          [&](const Line& line) { return line.words[0] == name; },
          [](const Line& line) {
            line.require_at_most(10);
            return numbers_at(
                line, 1,
                {"the molecular weight", "the mass", "the rotational degrees of freedom",
                 "the rotational relaxation number", "the vibrational degrees of freedom",
                 "the vibrational relaxation number", "the vibrational temperature",
                 "the species weight", "the charge"});
          }),
      file, name);
}

/// A collision file's line for two species has a name in its second column.
inline bool is_of_pair(const Line& line) {
  return line.words.size() > 1 &&
         std::string_view("0123456789+-.,").find(line.words[1][0]) == std::string_view::npos;
}

/// Further columns are ignored.
inline std::vector<double> collision_numbers(const Line& line, std::size_t first,
                                             bool with_relaxation) {

  std::vector<const char*> names{"the diameter", "omega", "tref", "alpha"};
  if (with_relaxation) {
    names.insert(names.end(), {"Zrotinf", "T*", "C1", "C2"});
  }
  return numbers_at(line, first, names);
}

inline Row collision_row(const TextFile& file, const std::string& name, bool with_relaxation) {
  return required_row(
      find_row(
          file.lines().rbegin(), file.lines().rend(),
          [&](const Line& line) {
            return line.words[0] == name && (!is_of_pair(line) || line.words[1] == name);
          },
          [&](const Line& line) {
            return collision_numbers(line, is_of_pair(line) ? 2 : 1, with_relaxation);
          }),
      file, name);
}

/// Before the check that would take it for one of PICLas's.
inline void refuse_small_omega(const Row& spheres, const std::string& name) {
  if (spheres.values[1] < 0.5) {
    spheres.line->refuse(name + " is " + spheres.line->words[is_of_pair(*spheres.line) ? 3 : 2] +
                         ", but may be below 0.5 only for a pair with an electron");
  }
}

/// For two unlike species. A negative number stands for the mean of their own.
inline std::optional<Pair> pair_of(const TextFile& file, const std::vector<std::string>& names,
                                   std::span<const Species> species, std::size_t s, std::size_t t) {
  const Row row = find_row(
      file.lines().rbegin(), file.lines().rend(),
      [&](const Line& line) {
        return is_of_pair(line) && ((line.words[0] == names[s] && line.words[1] == names[t]) ||
                                    (line.words[0] == names[t] && line.words[1] == names[s]));
      },
      [](const Line& line) { return collision_numbers(line, 2, false); });
  if (row.line == nullptr) {
    return std::nullopt;
  }
  if (std::count(row.values.begin(), row.values.begin() + 4, 0.0) > 0) {
    row.line->refuse(
        "the diameter, omega, tref or alpha is zero; a negative one stands for the mean");
  }
  const auto at = [&](std::size_t column) { return std::max(row.values[column], 0.0); };
  const Pair pair{s, t, at(0), at(1), at(2), at(3)};
  if (pair.omega > 0 && !has_electron(pair, species)) {
    refuse_small_omega(row, "Pair::omega");
  }
  check_at(row.line->place(), [&] { validate_pair(pair, species); });
  return pair;
}

/// Sets the modes and their probability, if the vibration file has the species.
inline bool take_modes(Vibration& vibration, const TextFile& file, const std::string& name) {
  const Row row = find_row(
      file.lines().begin(), file.lines().end(),
      [&](const Line& line) { return line.words[0] == name; },
      [](const Line& line) {
        std::vector<const char*> names;
        while (names.size() + 2 < std::max<std::size_t>(line.words.size(), 3)) {
          names.insert(names.end(), {"a mode's temperature", "a mode's relaxation number",
                                     "a mode's degeneracy"});
        }
        return numbers_at(line, 2, names);
      });
  if (row.line == nullptr) {
    return false;
  }
  for (std::size_t first = 0; first < row.values.size(); first += 3) {
    const double degeneracy = row.values[first + 2];
    if (degeneracy < 1 || degeneracy > max_vibrational_modes ||
        degeneracy != std::floor(degeneracy)) {
      row.line->refuse("a mode's degeneracy must be a whole number from 1 to 32");
    }
    if (row.values[first + 1] != row.values[1]) {
      row.line->refuse("the modes have different relaxation numbers, but in kincol they share one");
    }
    vibration.temperatures.insert(vibration.temperatures.end(),
                                  static_cast<std::size_t>(degeneracy), row.values[first]);
    vibration.probability = row.values[1];
    check_at(row.line->place(), [&] { validate_vibration(vibration); });
  }
  // The manual counts each degenerate mode, and some files count the entries.
  const double count = row.line->number_at(1, "the number of modes");
  if (count != static_cast<double>(vibration.temperatures.size()) &&
      3 * count != static_cast<double>(row.values.size())) {
    row.line->refuse("the number of modes is not the sum of the degeneracies");
  }
  return true;
}

inline Vibration vibration_of(const Row& row, const std::optional<TextFile>& modes,
                              sparta::Vibrate choice) {
  const double freedom = row.values[4];
  const double temperature = row.values[6];
  Vibration vibration;
  if (choice == sparta::Vibrate::no || freedom == 0) {
    return vibration;
  }
  if (choice == sparta::Vibrate::discrete && modes &&
      take_modes(vibration, *modes, row.line->words[0])) {
    return vibration;
  }
  if (choice == sparta::Vibrate::discrete && freedom != 2) {
    row.line->refuse("discrete vibration of other than two degrees of freedom needs this species "
                     "in Options::vibfile");
  }
  vibration.probability = row.values[5];
  vibration.continuous = choice == sparta::Vibrate::smooth;
  if (freedom == 2 && (temperature > 0 || !vibration.continuous)) {
    vibration.temperatures = {temperature};
  } else {
    vibration.degrees_of_freedom = freedom;
  }
  return vibration;
}

inline Species species_from(const Row& own, const Row& spheres,
                            const std::optional<TextFile>& modes, const sparta::Options& options) {
  const std::vector<double>& numbers = spheres.values;
  Species species{own.values[1], numbers[0], numbers[1], numbers[2], numbers[3]};
  refuse_small_omega(spheres, "the gas's omega");
  species.is_molecule = own.values[4] > 0;
  const double freedom = own.values[2];
  if (freedom != 0 && freedom != 2 && freedom != 3) {
    own.line->refuse("the rotational degrees of freedom must be 0, 2 or 3");
  }
  if (options.rotate == sparta::Rotate::smooth && freedom > 0) {
    species.rotation = {.degrees_of_freedom = static_cast<int>(freedom),
                        .probability = own.values[3]};
  }
  species.vibration = vibration_of(own, modes, options.vibrate);
  if (options.relax == sparta::Relax::variable) {
    species.rotation.probability = species.vibration.probability = 0.0;
  }
  check_at(own.line->place(), [&] {
    require_positive("the mass", species.mass);
    validate_rotation(species.rotation);
    validate_vibration(species.vibration);
  });
  if (options.relax == sparta::Relax::variable && species.rotation.degrees_of_freedom > 0) {
    species.rotation.parker = {numbers[4], numbers[5], true};
  }
  if (options.relax == sparta::Relax::variable && vibrates(species.vibration)) {
    species.vibration.bird = {numbers[6], numbers[7]};
  }
  check_at(spheres.line->place(), [&] { species.validate(); });
  return species;
}

inline void require_distinct(const std::vector<std::string>& names) {
  require("the number of names", static_cast<double>(names.size()),
          !names.empty() && names.size() <= max_species, "from 1 to 32");
  for (const std::string& name : names) {
    if (std::count(names.begin(), names.end(), name) > 1) {
      fail({"the species ", in_quotes(name), " is named twice"});
    }
  }
}

} // namespace kincol::detail::inline KINCOL_ISA
