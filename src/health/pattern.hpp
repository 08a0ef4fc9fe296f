#pragma once

#include <string>

#include <fnmatch.h>

namespace lutra::health {

/// Matches as a shell does file names, except that `*` also matches slashes.
inline bool matches(const std::string& pattern, const std::string& text) {
  return pattern == text || fnmatch(pattern.c_str(), text.c_str(), FNM_NOESCAPE) == 0;
}

inline bool is_pattern(const std::string& text) { return text.find_first_of("*?") != std::string::npos; }

}  // namespace lutra::health
