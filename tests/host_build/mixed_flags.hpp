#pragma once

#include <kincol/kincol.hpp>

#include <string_view>

// Colliders, stores and reports pass between files that are built with different flags.
using SharedCollider =
    kincol::Collider<kincol::EsFp<>, kincol::Exact, kincol::FixedTau, kincol::CounterNoise>;

struct Outcome {
  std::string_view instruction_set;
  kincol::Report report;
};

Outcome plain(const SharedCollider& collider, kincol::SoaStore<double>& particles);
Outcome wide(const SharedCollider& collider, kincol::SoaStore<double>& particles);
