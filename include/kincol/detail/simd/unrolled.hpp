#pragma once

#include <kincol/detail/base/isa.hpp>

#include <array>
#include <cstddef>
#include <tuple>
#include <utility>

namespace kincol::detail::inline KINCOL_ISA {

template <class Body, std::size_t... Index>
KINCOL_INLINE void unrolled(Body& body, std::index_sequence<Index...> /*indices*/) {
  (body(std::integral_constant<std::size_t, Index>{}), ...);
}

/// body(0) … body(Count − 1). A plain loop is not unrolled at -O2, which spills the vectors.
template <std::size_t Count, class Body>
KINCOL_INLINE void unrolled(Body&& body) {
  unrolled(body, std::make_index_sequence<Count>{});
}

/// Calls visit(a.x, b.x, …) for every leaf x of records of one shape. A record is a std::array or
/// a type whose static `fields(record)` ties its members.
template <class Visit, class First, class... Rest>
KINCOL_INLINE void zip(const Visit& visit, First& first, Rest&&... rest) {
  using Record = std::remove_const_t<First>;
  if constexpr (requires { Record::fields(first); }) {
    unrolled<std::tuple_size_v<decltype(Record::fields(first))>>([&](auto k) KINCOL_INLINE_LAMBDA {
      zip(visit, std::get<k>(Record::fields(first)),
          std::get<k>(std::remove_reference_t<Rest>::fields(rest))...);
    });
  } else if constexpr (requires { std::tuple_size<Record>::value; }) {
    unrolled<std::tuple_size_v<Record>>(
        [&](auto k) KINCOL_INLINE_LAMBDA { zip(visit, first[k], rest[k]...); });
  } else {
    visit(first, rest...);
  }
}

/// Two records, or references to them, as one.
template <class First, class Second>
struct Joined {
  First first;
  Second second;

  KINCOL_INLINE static auto fields(auto& j) { return std::tie(j.first, j.second); }
};

template <class Record>
constexpr std::size_t leaf_count() {
  if constexpr (requires(Record& record) { Record::fields(record); }) {
    return []<class... Member>(std::tuple<Member&...>* /*members*/) {
      return (std::size_t{0} + ... + leaf_count<Member>());
    }(static_cast<decltype(Record::fields(std::declval<Record&>()))*>(nullptr));
  } else if constexpr (requires { std::tuple_size<Record>::value; }) {
    return std::tuple_size_v<Record> * leaf_count<typename Record::value_type>();
  } else {
    return 1;
  }
}

/// to = from, leaf by leaf. GCC would call memcpy for a large record.
template <class Record>
KINCOL_INLINE void assign(Record& to, const Record& from) {
  zip([](auto& leaf, const auto& value) KINCOL_INLINE_LAMBDA { leaf = value; }, to, from);
}

} // namespace kincol::detail::inline KINCOL_ISA
