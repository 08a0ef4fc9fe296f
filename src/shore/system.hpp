#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>

#include "base/geodesy.hpp"
#include "imc/message.hpp"
#include "imc/msg/entity_state.hpp"
#include "shore/latest_values.hpp"
#include "shore/streams.hpp"

namespace lutra::shore {

/// Where something has been: at most a thousand places, a few metres apart.
class TrackHistory {
public:
  static constexpr std::size_t capacity = 1000;

  struct Point {
    std::int64_t number = 0;  ///< Counts up along the track.
    double time_s = 0;
    Position position;
  };

  void add(Position position, double time_s);

  /// Puts points that were stored before a restart in front of its own.
  void restore(const std::vector<Point>& earlier);

  /// Those that have come since the last call, or all.
  std::vector<Point> take_new(bool all);

  /// `[[time, lat, lon], …]`.
  std::string json() const;

private:
  std::deque<Point> points_;
  std::int64_t last_taken_ = 0;
};

/// All that the station knows of one boat, mesh node or station. Times are by the station's clock, on arrival.
struct System {
  struct Heard {
    imc::Message message;
    double at_s = 0;
  };

  struct Motion {
    Position position;
    double heading_rad = 0;
    double speed_mps = 0;
    double heard_s = 0;
    double stamp_s = 0;
  };

  struct Entity {
    imc::EntityState state;
    double heard_s = 0;
    bool is_silent = false;
  };

  struct Stream {
    Heard latest;
    std::deque<std::pair<double, imc::Any>> past;
  };

  imc::SystemId id = imc::no_system;
  std::string name;
  std::string_view kind;  ///< "boat", "node" or "station".
  std::optional<double> heard_s;
  double shown_s = 0;
  std::optional<Motion> motion;
  TrackHistory track;
  std::map<StreamKey, Stream> streams;
  std::map<imc::EntityId, std::string> labels;
  std::map<imc::EntityId, Entity> entities;
  double entities_heard_s = 0;
  double entities_heard_since_s = 0;
  imc::Any link;  ///< The station's LinkState of it.
  double link_heard_s = 0;
  bool runs_first_release = false;  ///< The station's link has found that it runs 0.1.
  imc::Any picture;                 ///< Its last CompressedImage.
  std::string pilot;
  bool needs_labels = true;
  bool needs_plan = true;
  std::size_t log_lines = 0;
  std::optional<double> earlier_battery_percent;  ///< From before the station's restart.
  bool is_unsaved = false;
  LatestValues detail{1024};

  /// The latest of a type, from any entity. Null if none was heard.
  const Heard* latest(std::uint16_t type) const;

  template <class T>
  const T* latest() const {
    const Heard* heard = latest(T::message_id);
    return heard != nullptr ? heard->message.body.template as<T>() : nullptr;
  }

  std::optional<double> battery_percent() const;

  /// "entity N" while the label is not known.
  std::string label_of(imc::EntityId entity) const;

  /// Whether the station has a link to it, and that is down.
  bool is_out_of_reach() const;

  /// Its summary, as docs/reference/api.md describes it.
  Json json() const;
};

}  // namespace lutra::shore
