// Cells that each describe their own particles. They are copied into arrays, a few at a time, so
// that the C interface compiles no further step for them.
#pragma once

#include <kincol/detail/c/collide.hpp>

// NOLINTNEXTLINE(modernize-concat-nested-namespaces): they are
namespace kincol::detail::inline KINCOL_ISA::c_interface {

/// The velocity's three, the two energies, and four that a step only reads.
inline constexpr std::size_t double_fields = 9;
inline constexpr std::size_t written_fields = 5;

inline std::array<kincol_doubles, double_fields> doubles_in(const kincol_particles& given) {
  return {{{given.vx, given.stride},
           {given.vy, given.stride},
           {given.vz, given.stride},
           given.rotational_energy,
           given.vibrational_energy,
           {const_cast<double*>(given.weight), given.weight_stride},
           given.x,
           given.y,
           given.z}};
}

inline bool has_same_fields(const kincol_particles& a, const kincol_particles& b) {
  const auto alike = [](const auto& one, const auto& other) {
    return (one.first == nullptr) == (other.first == nullptr);
  };
  const auto own = doubles_in(a);
  return std::equal(own.begin(), own.end(), doubles_in(b).begin(), alike) &&
         alike(a.species, b.species) && alike(a.vibrational_levels, b.vibrational_levels) &&
         a.level_count == b.level_count;
}

/// The particles of some cells, with the fields that they all have.
class CopiedCells {
public:
  void make_room(const kincol_particles& like, std::size_t particles) {
    const auto given = doubles_in(like);
    std::array<double*, double_fields> first{};
    for (std::size_t f = 0; f < double_fields; ++f) {
      if (given[f].first != nullptr) {
        grow(doubles_[f], particles);
        first[f] = doubles_[f].data();
      }
    }
    described_ = {};
    described_.vx = first[0];
    described_.vy = first[1];
    described_.vz = first[2];
    described_.rotational_energy.first = first[3];
    described_.vibrational_energy.first = first[4];
    described_.weight = first[5];
    described_.x.first = first[6];
    described_.y.first = first[7];
    described_.z.first = first[8];
    if (like.species.first != nullptr) {
      grow(species_, particles);
      described_.species = {species_.data(), 0, sizeof(std::int64_t)};
    }
    if (like.vibrational_levels.first != nullptr) {
      grow(levels_, particles * like.level_count + 1);
      described_.vibrational_levels = {levels_.data(), 0, sizeof(std::int32_t)};
      described_.level_count = like.level_count;
    }
  }

  void clear() { described_.count = 0; }
  [[nodiscard]] const kincol_particles& described() const { return described_; }

  void append(const kincol_particles& cell) {
    const ListOrAll order = order_of(cell);
    const std::size_t first = described_.count;
    described_.count += order.size();
    for_each_double(cell, order, first, double_fields,
                    [](double& copy, const auto& host, std::size_t i) { copy = host.get(i); });
    if (cell.species.first != nullptr) {
      const Integers species(cell.species, cell.species_base);
      for (std::size_t i = 0; i < order.size(); ++i) {
        species_[first + i] = species.get(order[i]);
      }
    }
    // Levels are only written, and these show which were not.
    std::fill_n(levels_.data() + first * described_.level_count,
                order.size() * described_.level_count, -1);
  }

  void write_back(const kincol_particles& cell, std::size_t first) {
    const ListOrAll order = order_of(cell);
    for_each_double(cell, order, first, written_fields,
                    [](double& copy, const auto& host, std::size_t i) { host.set(i, 0, copy); });
    if (const std::size_t modes = described_.level_count; modes > 0) {
      const Integers levels(cell.vibrational_levels, 0, modes, cell.level_stride);
      for (std::size_t j = 0; j < order.size() * modes; ++j) {
        if (const std::int32_t level = levels_[first * modes + j]; level >= 0) {
          levels.set(order[j / modes], j % modes, level);
        }
      }
    }
  }

private:
  void for_each_double(const kincol_particles& cell, const ListOrAll& order, std::size_t first,
                       std::size_t fields, const auto& visit) {
    const auto given = doubles_in(cell);
    for (std::size_t f = 0; f < fields; ++f) {
      if (given[f].first == nullptr) {
        continue;
      }
      const FieldSource<double, true> host{given[f].first,
                                           given[f].stride == 0 ? sizeof(double) : given[f].stride};
      const std::span<double> copies(doubles_[f].data() + first, order.size());
      const bool is_listed = order.indices.exist();
      for (std::size_t i = 0; i < copies.size(); ++i) {
        visit(copies[i], host, is_listed ? order[i] : i);
      }
    }
  }

  std::array<std::vector<double>, double_fields> doubles_;
  std::vector<std::int64_t> species_;
  std::vector<std::int32_t> levels_;
  kincol_particles described_;
};

/// One call of kincol_collide_stores.
class StoresCall {
public:
  /// Checks every cell, so that a bad one fails the call before any particle changes.
  StoresCall(std::span<const kincol_particles> stores, std::span<const kincol_cell> cells)
      : stores_(stores), cells_(cells), has_ids_(has_ids(cells)) {
    for (std::size_t k = 0; k < stores.size(); ++k) {
      if (cells[k].skip != 0 || Described(with_selection(stores[k])).size() == 0) {
        continue;
      }
      const ListOrAll order = order_of(stores[k]);
      like_ = like_ == nullptr ? &stores[k] : like_;
      if (!has_same_fields(stores[k], *like_)) {
        fail("stores[" + std::to_string(k) + "] has other fields than the stores before it");
      }
      if (!order.is_valid(Whole{stores[k].count}, 0, order.size())) {
        fail("an index of stores[" + std::to_string(k) + "] is negative or beyond its count");
      }
      largest_ = std::max(largest_, order.size());
    }
  }

  /// collide(call) gives the Summary of a Call.
  Summary run(const Setup& setup, std::uint64_t step, kincol_report* reports,
              const auto& collide) const {
    Scratch<CopiedCells> scratch;
    CopiedCells& copied = scratch.for_particles(largest_);
    copied.make_room(like_ != nullptr ? *like_ : kincol_particles{}, tile_particles + largest_);
    Summary summary;
    std::array<kincol_cell, most_cells> cells;
    std::array<std::int64_t, most_cells + 1> offsets{0};
    IdWatch ids;
    for (std::size_t first = 0, count = 0; first < cells_.size(); first += count) {
      copied.clear();
      for (count = 0; first + count < cells_.size() && count < most_cells &&
                      copied.described().count < tile_particles;
           ++count) {
        kincol_cell& cell = cells[count] = cells_[first + count];
        cell.id = has_ids_ ? cell.id : first + count;
        if (cell.skip == 0) {
          ids.see(cell.id);
          copied.append(stores_[first + count]);
        }
        offsets[count + 1] = static_cast<std::int64_t>(copied.described().count);
      }
      const kincol_grid grid{cells.data(), count, offsets.data(), {}, {}, {}};
      summary += collide(Call(setup, copied.described(), grid, step,
                              reports != nullptr ? reports + first : nullptr));
      for (std::size_t k = 0; k < count; ++k) {
        if (offsets[k + 1] > offsets[k]) {
          copied.write_back(stores_[first + k], static_cast<std::size_t>(offsets[k]));
        }
      }
    }
    summary.repeated_ids = ids.repeats;
    return summary;
  }

private:
  static constexpr std::size_t most_cells = 128;

  std::span<const kincol_particles> stores_;
  std::span<const kincol_cell> cells_;
  bool has_ids_;
  /// The first store with particles.
  const kincol_particles* like_ = nullptr;
  std::size_t largest_ = 0;
};

} // namespace kincol::detail::inline KINCOL_ISA::c_interface
