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

/// The line for which is_wanted(line) holds, read by numbers_of(line). A second one must have the
/// same numbers.
inline Row find_row(const TextFile& file, const auto& is_wanted, const auto& numbers_of) {
  Row found;
  for (const Line& line : file.lines()) {
    if (!is_wanted(line)) {
      continue;
    }
    Row row{&line, numbers_of(line)};
    if (found.line != nullptr && row.values != found.values) {
      line.refuse("this differs from line " + std::to_string(found.line->number) +
                  ", which is for the same species");
    }
    found = std::move(row);
  }
  return found;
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
          file, [&](const Line& line) { return line.words[0] == name; },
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

inline std::vector<double> collision_numbers(const Line& line, std::size_t first,
                                             bool with_relaxation) {
  line.require_at_most(first + 8);
  std::vector<const char*> names{"the diameter", "omega", "tref", "alpha"};
  if (with_relaxation || line.words.size() > first + 4) {
    names.insert(names.end(), {"Zrotinf", "T*", "C1", "C2"});
  }
  return numbers_at(line, first, names);
}

inline Row collision_row(const TextFile& file, const std::string& name, bool with_relaxation) {
  return required_row(
      find_row(
          file,
          [&](const Line& line) {
            return line.words[0] == name && (!is_of_pair(line) || line.words[1] == name);
          },
          [&](const Line& line) {
            return collision_numbers(line, is_of_pair(line) ? 2 : 1, with_relaxation);
          }),
      file, name);
}

/// For two unlike species. A negative number stands for the mean of their own.
inline std::optional<Pair> pair_of(const TextFile& file, const std::vector<std::string>& names,
                                   std::size_t s, std::size_t t) {
  const Row row = find_row(
      file,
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
  check_at(row.line->place(), [&] { validate_pair(pair, names.size()); });
  return pair;
}

/// Sets the modes and their probability, if the vibration file has the species.
inline bool take_modes(Vibration& vibration, const TextFile& file, const std::string& name) {
  const Row row = find_row(
      file, [&](const Line& line) { return line.words[0] == name; },
      [](const Line& line) {
        const double modes = line.number_at(1, "the number of modes");
        if (modes < 1 || modes > max_vibrational_modes || modes != std::floor(modes)) {
          line.refuse("the number of modes must be a whole number from 1 to 32");
        }
        std::vector<const char*> names;
        while (static_cast<double>(names.size()) < 3 * modes) {
          names.insert(names.end(), {"a mode's temperature", "a mode's relaxation number",
                                     "a mode's degeneracy"});
        }
        line.require_at_most(2 + names.size());
        return numbers_at(line, 2, names);
      });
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
  return row.line != nullptr;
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
