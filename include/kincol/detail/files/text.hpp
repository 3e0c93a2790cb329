// A text file as lines of words, however it was saved. No locale plays a part.
#pragma once

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <kincol/detail/base/require.hpp>
#include <sstream>
#include <string>
#include <vector>

namespace kincol::detail::inline KINCOL_ISA {

/// Published collision databases have a few MiB.
inline constexpr std::size_t max_file_bytes = std::size_t{64} << 20;

/// A word for a message: short, and printable.
inline std::string in_quotes(std::string_view word) {
  std::string text(word.substr(0, 40));
  std::replace_if(
      text.begin(), text.end(), [](char c) { return static_cast<unsigned char>(c) < ' '; }, '?');
  return "\"" + text + (word.size() > 40 ? "...\"" : "\"");
}

/// A line that is not empty, without its comment.
struct Line {
  const std::string* file;
  std::size_t number;
  std::vector<std::string> words;

  [[nodiscard]] std::string place() const { return *file + ", line " + std::to_string(number); }

  [[noreturn]] void refuse(const std::string& cause) const { fail({place(), ": ", cause}); }

  /// The word in this column, which messages call `name`.
  [[nodiscard]] double number_at(std::size_t column, const std::string& name) const {
    if (column >= words.size()) {
      refuse("the column for " + name + " is missing");
    }
    std::string word = words[column];
    std::replace_if(
        word.begin(), word.end(), [](char c) { return c == 'D' || c == 'd'; }, 'e');
    // Before version 20, libc++ has no from_chars for doubles.
    std::istringstream stream(word);
    stream.imbue(std::locale::classic());
    double value = 0.0;
    if (!(stream >> value) || !stream.eof() || !is_finite(value)) {
      refuse(name + " is " + in_quotes(words[column]) + ", which is not a finite number" +
             (word.find(',') != std::string::npos ? ": write a decimal point, and no commas" : ""));
    }
    return value;
  }

  void require_at_most(std::size_t columns) const {
    if (words.size() > columns) {
      refuse("there are " + std::to_string(words.size()) + " columns, but at most " +
             std::to_string(columns) + " belong here; a comment starts with #");
    }
  }
};

inline std::string bytes_of(const std::filesystem::path& path) {
  std::error_code error;
  std::ifstream file(path, std::ios::binary);
  if (!file || std::filesystem::is_directory(path, error)) {
    fail({path.string(), ": the file cannot be opened"});
  }
  std::string bytes;
  for (std::array<char, 4096> part{}; file && bytes.size() <= max_file_bytes;) {
    bytes.append(part.data(),
                 static_cast<std::size_t>(file.read(part.data(), part.size()).gcount()));
  }
  if (file.bad() || bytes.size() > max_file_bytes) {
    fail({path.string(), file.bad() ? ": the file cannot be read"
                                    : ": the file is larger than 64 MiB, and so is no such table"});
  }
  return bytes;
}

/// One byte a character. Beyond ASCII only comments matter, and spaces that do not break.
inline std::string narrowed(const std::string& bytes) {
  const bool is_little =
      bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0);
  const bool is_big =
      bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0);
  std::string text;
  for (std::size_t i = 0; (is_little || is_big) && i + 1 < bytes.size(); i += 2) {
    const char low = bytes[is_little ? i : i + 1];
    const char high = bytes[is_little ? i + 1 : i];
    text += high == 0 && low != '\xA0'                       ? low
            : high == 0 || (high == '\xFE' && low == '\xFF') ? ' '
                                                             : '?';
  }
  for (std::string_view rest = bytes; !is_little && !is_big && !rest.empty();) {
    const std::size_t blank = rest.starts_with("\xEF\xBB\xBF")         ? 3
                              : rest.starts_with("\xC2\xA0")           ? 2
                              : rest[0] == '\xA0' || rest[0] == '\x1A' ? 1
                                                                       : 0;
    text += blank > 0 ? ' ' : rest[0];
    rest.remove_prefix(std::max(blank, std::size_t{1}));
  }
  return text;
}

class TextFile {
public:
  /// With `names`, it keeps only the lines that start with one of them.
  explicit TextFile(const std::filesystem::path& path, const std::vector<std::string>& names = {})
      : name_(path.string()) {
    const std::string text = narrowed(bytes_of(path));
    std::string_view rest = text;
    for (std::size_t number = 1; !rest.empty(); ++number) {
      const std::string_view line = rest.substr(0, rest.find_first_of("\r\n"));
      rest.remove_prefix(line.size());
      rest.remove_prefix(rest.starts_with("\r\n") ? 2 : std::min(rest.size(), std::size_t{1}));
      add(line.substr(0, line.find('#')), number, names);
    }
  }

  TextFile(const TextFile&) = delete;
  TextFile& operator=(const TextFile&) = delete;

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::vector<Line>& lines() const { return lines_; }

private:
  void add(std::string_view text, std::size_t number, const std::vector<std::string>& names) {
    constexpr std::string_view blanks = " \t\v\f";
    Line line{&name_, number, {}};
    if (text.find('\0') != std::string_view::npos) {
      line.refuse("this is not text");
    }
    for (std::size_t start = text.find_first_not_of(blanks); start != std::string_view::npos;) {
      const std::size_t end = text.find_first_of(blanks, start);
      line.words.emplace_back(text.substr(start, end - start));
      start = text.find_first_not_of(blanks, end);
    }
    if (!line.words.empty() &&
        (names.empty() || std::count(names.begin(), names.end(), line.words[0]) > 0)) {
      lines_.push_back(std::move(line));
    }
  }

  std::string name_;
  std::vector<Line> lines_;
};

/// Runs a check, whose message then starts with this place.
inline void check_at(const std::string& place, const auto& check) {
#ifdef __cpp_exceptions
  try {
    check();
  } catch (const std::invalid_argument& error) {
    fail({place, ": ", std::string_view(error.what()).substr(std::string_view("kincol: ").size())});
  }
#else
  static_cast<void>(place);
  check();
#endif
}

} // namespace kincol::detail::inline KINCOL_ISA
