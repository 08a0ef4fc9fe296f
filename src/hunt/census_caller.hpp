#pragma once

#include "hunt/census_map.hpp"
#include "hunt/census_tally.hpp"
#include "imc/msg/census_call.hpp"

namespace lutra::hunt {

/// Decides with the squad which tag to locate next, where to surround it, and when to give it up.
///
/// There is no leader. The squad follows one call at a time, and whichever boat first sees a reason makes the next,
/// with a higher serial number. Each boat repeats the call that it follows, so they agree as soon as they hear each
/// other.
class CensusCaller {
public:
  /// All that it goes by at an update.
  struct Scene {
    const HuntContext& context;
    const Squad& squad;
    const CensusMap& map;
    CensusTally& tally;
  };

  /// The call that another boat follows.
  void hear(const imc::CensusCall& call, imc::SystemId boat, Instant now);

  /// Has it think again soon, since a tag has been heard.
  void note_hearing() { has_news_ = true; }

  /// @param listens whether this boat is quiet at its place for the present call.
  void update(const Scene& scene, bool listens);

  /// The call that this boat follows. It has no tag while the squad searches.
  const imc::CensusCall& call() const { return call_; }

  /// This boat's place in that call; empty while the squad searches.
  std::optional<Point> place() const { return place_; }

private:
  struct Heard {
    imc::CensusCall call;
    Instant at;
  };

  void adopt(const Scene& scene, const imc::CensusCall& call);
  void make_call(const Scene& scene, imc::CensusCall call);
  bool call_round(const Scene& scene, const std::string& tag, Point centre, int tries, bool must_move);
  bool is_ours(const Scene& scene, const std::string& tag, Point centre) const;
  bool all_listen(const Scene& scene) const;
  void choose_tag(const Scene& scene);
  void review(const Scene& scene);
  void review_pursuit(const Scene& scene, const imc::CensusFinding& finding);

  imc::CensusCall call_;
  std::optional<Point> place_;
  std::vector<imc::SystemId> company_;  // As it was when the call was adopted.
  std::map<imc::SystemId, Heard> heard_;
  std::optional<Instant> all_quiet_since_;
  Instant deadline_;
  Instant tag_called_at_;
  Instant searches_until_;
  Instant thought_at_;
  bool has_news_ = true;
};

}  // namespace lutra::hunt
