#pragma once

#include "world/sound.hpp"
#include "world/tag_timer.hpp"

namespace lutra::world {

/// Tagged fish that several boats hear alike, though each boat is simulated in a process of its own.
///
/// The processes exchange nothing. A fish's track and the times of its pings follow from the settings alone, and are
/// counted from one Unix time. So each process works out the same pings, and carries them to its own boat.
class SharedFish {
public:
  struct TagKind {
    Hydrophone::Ping code;
    TagTimer::Programme programme;
    std::optional<double> depth_step_m;  ///< If set, its data are its depth in such steps.
    double depth_at_zero_m = 0;
  };

  struct Settings {
    std::vector<TagKind> tags;
    Position start;           ///< Of the first fish. The others start within 150 m of it.
    double start_time_s = 0;  ///< Unix time.
    std::uint64_t seed = 1;
    double range_m = 500;  ///< How far north, south, east and west of `start` they roam.
  };

  /// The boat and the hydrophone must outlive it, and it must outlive the scheduler's work.
  /// @param name of the boat, which chooses the pings that it happens to miss.
  SharedFish(Scheduler& scheduler, Boat& boat, Hydrophone& hydrophone, std::string_view name, const Settings& settings);

  /// The depth of water that they keep to.
  static constexpr double least_depth_m = 2;

private:
  struct Swimmer {
    TagKind tag;
    Fish body;
    TagTimer timer;
    double pings_at_s = 0;  // From `start_time_s_`.
  };

  void await_ping(Swimmer& swimmer);

  Scheduler& scheduler_;
  double start_time_s_;
  Sound sound_;
  std::list<Swimmer> swimmers_;
};

}  // namespace lutra::world
