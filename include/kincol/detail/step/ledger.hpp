// Where the threads of a Reactor enter their births, deaths and events.
#pragma once

#include <algorithm>
#include <kincol/chemistry/changes.hpp>
#include <kincol/detail/chemistry/reacting_cell.hpp>
#include <mutex>

namespace kincol::detail::inline KINCOL_ISA {

/// Room for `more`, with the growth of push_back.
template <class T>
void reserve_more(std::vector<T>& list, std::size_t more) {
  if (list.size() + more > list.capacity()) {
    list.reserve(std::max(list.size() + more, 2 * list.capacity()));
  }
}

/// Lists is Changes, or the like of another interface. Its members are ordered when this ends,
/// however that comes about.
template <class Lists>
class Ledger {
public:
  Ledger(Lists& lists, ReactionSummary& summary, std::size_t reactions)
      : lists_(lists), summary_(summary) {

    summary.events.assign(reactions, 0);
    summary.reverse_events.assign(reactions, 0);
  }

  Ledger(const Ledger&) = delete;
  Ledger& operator=(const Ledger&) = delete;

  ~Ledger() {
    const auto by_cell = [](const auto& a, const auto& b) { return a.cell < b.cell; };
    if (!std::is_sorted(lists_.births.begin(), lists_.births.end(), by_cell)) {
      std::stable_sort(lists_.births.begin(), lists_.births.end(), by_cell);
    }
    std::sort(lists_.deaths.begin(), lists_.deaths.end(), std::greater{});
  }

  /// Enters all of a cell or, if it throws for want of memory, nothing. birth_of(one) is a Birth,
  /// and index_of(one) the host's index.
  template <std::size_t Dims>
  void enter(const ReactingCell<Dims>& cell, const auto& birth_of, const auto& index_of) {
    const auto count = [&](Fate fate) {
      return static_cast<std::size_t>(
          std::count_if(cell.particles.begin(), cell.particles.end(),
                        [fate](const auto& one) { return one.fate == fate; }));
    };
    const std::size_t births = count(Fate::born);
    const std::size_t deaths = count(Fate::dead);
    const std::lock_guard lock(mutex_);
    reserve_more(lists_.births, births);
    reserve_more(lists_.deaths, deaths);
    for (const Particle<Dims>& one : cell.particles) {
      if (one.fate == Fate::born) {
        lists_.births.emplace_back(birth_of(one));
      } else if (one.fate == Fate::dead) {
        lists_.deaths.emplace_back(index_of(one));
      }
    }
    for (const Channel* channel : cell.events) {
      ++(channel->is_reverse ? summary_.reverse_events : summary_.events)[channel->reaction];
    }
  }

private:
  Lists& lists_;
  ReactionSummary& summary_;
  std::mutex mutex_;
};

} // namespace kincol::detail::inline KINCOL_ISA
