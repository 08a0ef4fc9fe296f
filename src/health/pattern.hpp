#pragma once

#include <string>

#include <fnmatch.h>

namespace lutra::health {

/// As a shell matches names, but `*` also covers slashes.
inline bool matches(const std::string& pattern, const std::string& text) {
  return pattern == text || fnmatch(pattern.c_str(), text.c_str(), FNM_NOESCAPE) == 0;
}

inline bool is_pattern(const std::string& text) { return text.find_first_of("*?") != std::string::npos; }

}  // namespace lutra::health
