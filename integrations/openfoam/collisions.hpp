// All that the plug-in asks of kincol. Nothing here knows OpenFOAM.
#pragma once

#include <kincol/kincol.hpp>

#include <array>
#include <functional>
#include <vector>

namespace kincol_foam {

/// A copy of a parcel. Its own position is costly to find, and a step reads it more than once.
struct Record {
  std::array<double, 3> velocity;
  std::array<double, 3> position;
  double rotation;
  double vibration;
  int species;
};

/// Cell k holds the records from offsets[k] to offsets[k + 1].
struct SortedRecords {
  std::vector<Record> records;
  std::vector<std::size_t> offsets;
  std::vector<kincol::Cell> cells;
};

using Collider = kincol::RuntimeCollider<kincol::CounterNoise>;
using OnReport = std::function<void(std::size_t, const kincol::Report&)>;

kincol::Summary collide(const Collider& collider, SortedRecords& all, std::uint64_t step,
                        const OnReport& on_report);

} // namespace kincol_foam
