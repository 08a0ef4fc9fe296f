#pragma once

#include <functional>
#include <optional>

#include "agreement/comparison.hpp"
#include "runtime/live_changes.hpp"

namespace lutra::agreement {

/// What a running system holds, as against what its files now say. It keeps the digests from the start, and notices
/// when a file comes to mean something else. Its calls read the disk, so offload them.
class Holdings {
public:
  /// @param config and @param sheet are those that the tasks use, and must outlive it.
  /// @param read_config reads the configuration from the disk again; may be empty.
  Holdings(const Config& config, const study::TagSheet& sheet, std::function<Config()> read_config);

  /// All but the zones in force, which change while the system runs. It reads a file only if its size, time or inode is
  /// new.
  /// @param rereads reads the configuration and the sheet regardless, since not all their files are watched.
  imc::HeldDigests check(const LiveChanges::Values& changes, bool rereads);

private:
  // Tells whether any of some files has been written, replaced or removed. The first call says yes.
  class Stamps {
  public:
    void watch(const std::string& file) { files_[file]; }
    bool take_news();

  private:
    std::map<std::string, std::string> files_;
  };

  void check_chart();
  void check_sheet();
  void check_zones();
  void take_changes(const LiveChanges::Values& changes);
  void set_stale(std::uint8_t part, bool is_stale);

  const Config& config_;
  std::function<Config()> read_config_;
  std::filesystem::path chart_file_;
  std::filesystem::path sheet_file_;
  Stamps chart_stamps_;
  Stamps sheet_stamps_;
  Stamps zones_stamps_;
  Stamps config_stamps_;
  Digest config_at_start_;
  Digest config_on_disk_;
  bool has_read_zones_ = false;
  LiveChanges::Values changes_;
  imc::HeldDigests held_;
};

}  // namespace lutra::agreement
