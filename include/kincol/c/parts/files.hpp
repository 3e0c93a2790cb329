// The functions that read SPARTA's files.
#pragma once

#include <kincol/detail/c/reactions.hpp>
#include <kincol/detail/c/settings.hpp>
#include <kincol/files/sparta.hpp>
#include <sstream>

// NOLINTNEXTLINE(modernize-concat-nested-namespaces): they are
namespace kincol::detail::inline KINCOL_ISA::c_interface {

inline std::vector<std::string> words_of(const char* names) {
  std::istringstream text(&required(names, "names"));
  std::vector<std::string> words;
  for (std::string word; text >> word;) {
    words.push_back(word);
  }
  return words;
}

inline Mixture mixture_from(const kincol_sparta_files& files) {
  require_between("relax", files.relax, 0, KINCOL_RELAX_VARIABLE,
                  "KINCOL_RELAX_CONSTANT or KINCOL_RELAX_VARIABLE");
  require_between("rotate", files.rotate, 0, KINCOL_ROTATE_NO,
                  "KINCOL_ROTATE_SMOOTH or KINCOL_ROTATE_NO");
  require_between("vibrate", files.vibrate, 0, KINCOL_VIBRATE_DISCRETE,
                  "KINCOL_VIBRATE_NO, KINCOL_VIBRATE_SMOOTH or KINCOL_VIBRATE_DISCRETE");
  return sparta::read_gas(
      &required(files.species_file, "species_file"),
      &required(files.collision_file, "collision_file"), words_of(files.names),
      {static_cast<sparta::Relax>(files.relax), static_cast<sparta::Rotate>(files.rotate),
       static_cast<sparta::Vibrate>(files.vibrate), files.vibfile != nullptr ? files.vibfile : ""});
}

inline std::int64_t read_to_c(const kincol_collider* collider, const char* file, const char* names,
                              double help, sparta::Unbalanced unbalanced,
                              kincol_reaction* reactions, std::size_t capacity) {
  return or_else<std::int64_t>(KINCOL_BAD_ARGUMENT, [&] {
    return copy_to_c(sparta::read_reactions(&required(file, "file"), words_of(names),
                                            required(collider, "the collider").setup.species(),
                                            help, unbalanced),
                     reactions, capacity);
  });
}

} // namespace kincol::detail::inline KINCOL_ISA::c_interface

// NOLINTBEGIN(misc-definitions-in-headers, readability-identifier-naming, modernize-avoid-c-arrays)

kincol_collider* kincol_create_from_sparta(const kincol_settings* settings,
                                           const kincol_sparta_files* files) {
  using namespace kincol::detail::c_interface;
  return or_else<kincol_collider*>(nullptr, [&] {
    if (required(settings, "settings").species != nullptr || settings->pairs != nullptr ||
        settings->mass != 0 || settings->boltzmann_constant != 0) {
      kincol::detail::fail("the files give the gas, so the settings must not");
    }
    return new kincol_collider{Setup(*settings, mixture_from(required(files, "files")))};
  });
}

int64_t kincol_read_sparta_reactions(const kincol_collider* collider, const char* file,
                                     const char* names, double vibrational_help,
                                     kincol_reaction* reactions, size_t capacity) {
  return kincol::detail::c_interface::read_to_c(collider, file, names, vibrational_help,
                                                kincol::sparta::Unbalanced::refuse, reactions,
                                                capacity);
}

int64_t kincol_read_balanced_sparta_reactions(const kincol_collider* collider, const char* file,
                                              const char* names, double vibrational_help,
                                              kincol_reaction* reactions, size_t capacity) {
  return kincol::detail::c_interface::read_to_c(collider, file, names, vibrational_help,
                                                kincol::sparta::Unbalanced::skip, reactions,
                                                capacity);
}

// NOLINTEND(misc-definitions-in-headers, readability-identifier-naming, modernize-avoid-c-arrays)
