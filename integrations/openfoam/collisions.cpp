#include "collisions.hpp"

namespace kincol_foam {

kincol::Summary collide(const Collider& collider, SortedRecords& all, std::uint64_t step,
                        const OnReport& on_report) {
  // A rank may have no parcels.
  Record none{};
  Record& first = all.records.empty() ? none : all.records[0];
  const auto field = [](auto& member) { return kincol::Strided{&member, sizeof(Record)}; };

  const kincol::AosView velocities{first.velocity.data(), all.records.size(), sizeof(Record)};
  const auto placed = positioned(velocities, field(first.position[0]), field(first.position[1]),
                                 field(first.position[2]));
  const auto molecules = with_species(
      with_vibration(with_rotation(placed, field(first.rotation)), field(first.vibration)),
      field(first.species));
  return collider.collide_cells(
      molecules, all.offsets, [&](std::size_t k) { return all.cells[k]; }, step, on_report);
}

} // namespace kincol_foam
