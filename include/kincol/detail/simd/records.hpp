#pragma once

// A record is a std::array, or a type whose static `fields(record)` ties its members. Generic code
// reaches the numbers at its leaves, whatever their type.

#include <kincol/detail/simd/unrolled.hpp>

#include <array>
#include <type_traits>

namespace kincol::detail::inline KINCOL_ISA {

template <std::size_t Index, class Member>
struct TiedMember {
  Member& member;
};

/// References to members. std::tuple would do, but takes far longer to compile.
template <class Indices, class... Members>
struct Tied;

template <std::size_t... Index, class... Members>
struct Tied<std::index_sequence<Index...>, Members...> : TiedMember<Index, Members>... {
  using Indices = std::index_sequence<Index...>;
};

template <class... Members>
KINCOL_INLINE Tied<std::index_sequence_for<Members...>, Members...> tied(Members&... members) {
  return {{members}...};
}

template <std::size_t Index, class Member>
KINCOL_INLINE Member& member_of(const TiedMember<Index, Member>& one) {
  return one.member;
}

template <class Record>
concept HasFields = requires(Record& record) {
  Record::fields(record);
};

template <class Record>
inline constexpr bool is_array = false;

template <class Entry, std::size_t Count>
inline constexpr bool is_array<std::array<Entry, Count>> = true;

template <class Visit, class First, class... Rest>
KINCOL_INLINE void zip(const Visit& visit, First& first, Rest&&... rest);

template <std::size_t Index, class Visit, class... All>
KINCOL_INLINE void zip_member(const Visit& visit, const All&... all) {
  zip(visit, member_of<Index>(all)...);
}

template <std::size_t... Index, class Visit, class... All>
KINCOL_INLINE void zip_members(std::index_sequence<Index...> /*indices*/,
                               [[maybe_unused]] const Visit& visit,
                               [[maybe_unused]] const All&... all) {
  (zip_member<Index>(visit, all...), ...);
}

/// Calls visit(a.x, b.x, …) for every leaf x of records of one shape.
template <class Visit, class First, class... Rest>
KINCOL_INLINE void zip(const Visit& visit, First& first, Rest&&... rest) {
  using Record = std::remove_const_t<First>;
  if constexpr (HasFields<Record>) {
    zip_members(typename decltype(Record::fields(first))::Indices{}, visit, Record::fields(first),
                std::remove_reference_t<Rest>::fields(rest)...);
  } else if constexpr (is_array<Record>) {
    unrolled<std::tuple_size_v<Record>>(
        [&](std::size_t k) KINCOL_INLINE_LAMBDA { zip(visit, first[k], rest[k]...); });
  } else {
    visit(first, rest...);
  }
}

template <class Record>
constexpr std::size_t leaf_count() {
  if constexpr (HasFields<Record>) {
    return []<class Indices, class... Members>(const Tied<Indices, Members...>* /*members*/) {
      return (std::size_t{0} + ... + leaf_count<std::remove_const_t<Members>>());
    }(static_cast<decltype(Record::fields(std::declval<Record&>()))*>(nullptr));
  } else if constexpr (is_array<Record>) {
    return std::tuple_size_v<Record> * leaf_count<typename Record::value_type>();
  } else {
    return 1;
  }
}

/// Two records, or references to them, as one.
template <class First, class Second>
struct Joined {
  First first;
  Second second;

  KINCOL_INLINE static auto fields(auto& j) { return tied(j.first, j.second); }
};

/// to = from, leaf by leaf. GCC would call memcpy for a large record.
template <class Record>
KINCOL_INLINE void assign(Record& to, const Record& from) {
  zip([](auto& leaf, const auto& value) KINCOL_INLINE_LAMBDA { leaf = value; }, to, from);
}

} // namespace kincol::detail::inline KINCOL_ISA
