#pragma once

#include <functional>
#include <set>

#include "base/text.hpp"
#include "shore/census_board.hpp"
#include "shore/hunts.hpp"
#include "shore/system.hpp"
#include "shore/tag_book.hpp"
#include "shore/zone_board.hpp"

namespace lutra::shore {

struct StoredState;

/// The station's picture of the fleet, built from the messages that it hears, live or from a log.
/// It cannot be copied or moved, since its LatestValues hold references into it.
class Fleet {
public:
  /// @param keeps_past whether each stream's recent values are kept, for plots.
  Fleet(imc::SystemId own_id, std::function<std::string(imc::SystemId)> name_of, bool keeps_past)
      : own_id_{own_id}, name_of_{std::move(name_of)}, keeps_past_{keeps_past} {}
  Fleet(const Fleet&) = delete;
  Fleet& operator=(const Fleet&) = delete;

  /// @param time_s the station's.
  void hear(const imc::Message& message, double time_s);

  /// Null if none has that name.
  System* find(std::string_view name);
  std::map<imc::SystemId, System>& systems() { return systems_; }

  /// Takes it off the picture, with its track, until it is heard again. References to it stay valid.
  void forget(System& system);

  /// Adds what was stored before the station restarted, where nothing newer has been heard.
  void restore(StoredState& stored, double time_s);

  /// What there is to store: the changes since the last call, or all. It leaves the orders empty.
  StoredState take_changes(bool all);

  /// Sends the system's summary to the pages. Call it after changing a System directly.
  void show(const System& system);

  void set_tag_sheet(std::shared_ptr<const study::TagSheet> sheet);
  const TagBook& tags() const { return tags_; }

  Hunts& hunts() { return hunts_; }

  /// Sends the hunts to the pages. Call it after changing hunts() directly.
  void show_hunts();
  Json hunts_json() const;

  /// The latest census with its tags, or null.
  Json census_json() const;
  const CensusBoard& census() const { return census_; }

  const ZoneBoard& zones() const { return zones_; }
  Json zones_json() const;

  /// Sends the zones, and who has them, to the pages.
  void show_zones();

  /// What every page gets.
  LatestValues& overview() { return overview_; }

  /// The state of every entity of every system.
  const LatestValues& health() const { return health_; }

  /// The values of the topic "fleet", "health" or "system/ID". Null for any other topic.
  const LatestValues* values_of(const std::string& topic) const;

  /// The tracks of all systems and fish, by `system/ID` and `fish/TAG`.
  std::string tracks_json() const;

  /// `{"time": […], "value": […]}` of one field of a stream, named as in System::detail. @throws InputError
  static std::string series_json(const System& system, const std::string& stream, const std::string& field);

private:
  struct Fish {
    double stamp_s = 0;
    double sigma_m = 0;
    double heard_s = 0;
    TrackHistory track;
    bool is_unsaved = true;
  };

  // The types that every viewer gets as they are.
  static const Names& shown_to_all();

  System* system_for(imc::SystemId id);
  void show_throttled(System& system, double time_s, bool is_news);
  void hear_census(const imc::Any& body, double time_s);
  void show_census(bool tags, bool stops);
  void hear_answer(System& system, const imc::Message& message);
  void hear_entity(System& system, const imc::Message& message, double time_s);
  void hear_line(System& system, const imc::Any& entry, double time_s);
  void hear_sighting(const System& system, const imc::Message& message, double time_s);
  void hear_fish(const System& system, const imc::Message& message, double time_s);
  void show_tag(const std::string& tag);
  void add_to_stream(System& system, const imc::Message& message, double time_s);
  void show_entity(const System& system, imc::EntityId id);

  imc::SystemId own_id_;
  std::function<std::string(imc::SystemId)> name_of_;
  bool keeps_past_;
  std::map<imc::SystemId, System> systems_;
  std::map<imc::SystemId, System> forgotten_;
  std::set<std::string> dropped_;  // The keys of systems and fish removed since take_changes().
  Hunts hunts_;
  CensusBoard census_;
  TagBook tags_;
  ZoneBoard zones_;
  std::map<std::string, std::size_t> shown_tags_;  // With the number of detections when each was last shown.
  std::map<std::string, Fish> fish_;
  std::map<std::string, double> ships_heard_s_;
  std::size_t stream_count_ = 0;
  std::size_t detections_ = 0;
  std::size_t warnings_ = 0;
  std::size_t stops_ = 0;
  LatestValues overview_{8192};
  LatestValues health_{32768};
};

}  // namespace lutra::shore
