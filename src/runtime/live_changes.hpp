#pragma once

#include <map>
#include <mutex>
#include <string>
#include <string_view>

namespace lutra {

/// The parameters that messages have given other values than the configuration did. What a running plan sets, and will
/// set back, is left out. Every vessel has this port, and any thread may call it.
class LiveChanges {
public:
  static constexpr std::string_view port_name = "live changes";

  /// By section and key.
  using Values = std::map<std::pair<std::string, std::string>, std::string>;

  /// Call it with a task's values before any change. Only the first call for a section counts.
  void keep_configured(const std::string& section, const std::map<std::string, std::string>& values) {
    const std::scoped_lock lock{mutex_};
    configured_.try_emplace(section, values);
  }

  /// Takes all that messages have set in one section.
  void set(const std::string& section, const std::map<std::string, std::string>& values) {
    const std::scoped_lock lock{mutex_};
    std::erase_if(changed_, [&](const auto& entry) { return entry.first.first == section; });
    for (const auto& [key, value] : values) {
      if (configured_[section][key] != value) changed_[{section, key}] = value;
    }
  }

  Values all() const {
    const std::scoped_lock lock{mutex_};
    return changed_;
  }

private:
  mutable std::mutex mutex_;
  std::map<std::string, std::map<std::string, std::string>> configured_;
  Values changed_;
};

}  // namespace lutra
