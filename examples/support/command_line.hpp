#pragma once

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include <cstdio>
#include <cstdlib>
#include <exception>
#include <string>

namespace support {

/// CLI11's own range checks let NaN through, and print limits with 300 digits.
inline CLI::Validator between(double low, double high) {
  const std::string range = fmt::format("from {:g} to {:g}", low, high);
  return {[=](const std::string& text) -> std::string {
            char* end = nullptr;
            const double value = std::strtod(text.c_str(), &end);
            const bool valid = end != text.c_str() && *end == '\0' && value >= low && value <= high;
            return valid ? "" : fmt::format("{} is not a number {}", text, range);
          },
          range};
}

/// declare(app) adds the options, and run() does the work. Any error is one line and exit code 1.
template <class Declare, class Run>
int run_program(const std::string& description, int argc, char** argv, const Declare& declare,
                const Run& run) noexcept {
  try {
    CLI::App app(description);
    app.option_defaults()->always_capture_default();
    declare(app);
    try {
      app.parse(argc, argv);
    } catch (const CLI::Success& help) {
      return app.exit(help);
    }
    return run();
  } catch (const std::exception& error) {
    static_cast<void>(std::fprintf(stderr, "error: %s\n", error.what()));
    return 1;
  }
}

} // namespace support
