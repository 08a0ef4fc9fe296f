#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "base/text.hpp"
#include "config/named_list.hpp"

namespace lutra {

/// One key of a section, with the place that set it last.
struct Setting {
  std::string key;
  std::string value;
  Place place;
  std::map<std::string, std::string> attributes;  ///< From `Key {scope:idle} = …`.
};

/// All that the files say under one `[name]`, in the order of first mention.
struct Section {
  std::string name;
  Place place;
  NamedList<Setting, &Setting::key> settings;

  /// Null if the key is not there.
  const Setting* find(std::string_view key) const;

  /// Empty if the key is not there.
  std::string value(std::string_view key) const;

  /// The setting with that key, added empty if it is new.
  Setting& operator[](std::string_view key);
};

/// Something in a configuration that its author should know of.
struct Finding {
  enum class Severity { note, warning, error };
  Severity severity = Severity::warning;
  Place place;
  std::string text;
  std::string damage;          ///< If a saved value is left out, why.
  bool loses_numbers = false;  ///< A semicolon between numbers has started a comment.

  /// "file:line: warning: text".
  std::string describe() const;
};

/// A merged configuration. It knows the dialect's shape, and nothing of tasks.
class Config {
public:
  using Sections = NamedList<Section, &Section::name>;

  const Sections& sections() const { return sections_; }

  /// Null if the section is not there.
  const Section* find(std::string_view name) const;

  /// Empty if the section or key is not there.
  std::string value(std::string_view section, std::string_view key) const;

  /// The section with that name, added at `place` if it is new.
  Section& section(std::string_view name, const Place& place = {});

  /// The whole as one .ini file that reads back the same.
  std::string print() const;

  /// What was odd, but no error, while reading.
  std::vector<Finding> findings;

private:
  Sections sections_;
};

/// Whether a value reads back the same from an .ini file, which has no quoting.
bool fits_ini(std::string_view value);

}  // namespace lutra
