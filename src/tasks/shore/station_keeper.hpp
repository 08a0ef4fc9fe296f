#pragma once

#include "kit/damage_notice.hpp"
#include "shore/station.hpp"
#include "shore/station_store.hpp"

namespace lutra {

/// Loads the stored state into a station, and from then on stores its changes every few seconds.
class StationKeeper {
public:
  /// @param on_loaded called once, also if nothing could be loaded.
  StationKeeper(Task* task, shore::Station& station, std::function<void()> on_loaded);

  /// Stores the changes now. If a write is under way, they go with the next one.
  void save();

  /// For Task::on_stop().
  void save_last();

  /// Empty if all is well.
  std::string problem() const { return problem_.empty() ? damage_.text() : problem_; }

private:
  struct Result {
    shore::StoredState stored;
    std::optional<std::string> problem;
    std::string damage;
  };

  void write();
  void take(const Result& result);

  Task& task_;
  shore::Station& station_;
  std::shared_ptr<shore::StationStore> store_;  // Offloaded work only.
  kit::DamageNotice damage_;
  std::string problem_;
  bool is_loaded_ = false;  // A file that could not be read is left as it is.
  bool is_writing_ = false;
  bool is_incomplete_ = false;  // The file lacks some earlier changes.
};

}  // namespace lutra
