#pragma once

#include <optional>

#include "imc/msg/gps_fix.hpp"
#include "imc/msg/gps_fix_rejection.hpp"
#include "navigation/position_filter.hpp"

namespace lutra::navigation {

/// Dead reckoning since the last fix that was used.
struct Reckoning {
  NorthEast moved_m;
  double doubt_m = 0;
  NorthEast velocity_mps;
};

/// What a restart must not forget of a jump.
struct KnownJump {
  bool is_followed = false;  ///< The fixes are believed, but with doubt. Otherwise they are disputed.
  double unix_time_s = 0;    ///< Of the last fix, by the satellites.
  double age_s = 0;
  NorthEast jump_m;
  double doubt_m = 0;
  Position position;  ///< The estimate at that time.
  NorthEast drift_mps;
};

/// The fix's velocity over ground, if it has a believable one.
std::optional<NorthEast> velocity_of(const imc::GpsFix& fix);

/// Filters satellite fixes into a position. A jump is a step in the fixes that the velocity does not explain. It is
/// "disputed": the position follows the fixes minus the jump, until they jump back or the dispute times out.
class FixTracker {
public:
  struct Settings {
    double max_hdop = 10;
    double max_hacc_m = 20;
    double jump_deviations = 4;
    double jump_acceptance_s = 1.9;  ///< Until then, fixes that have jumped are only rejected.
    double dispute_s = 1800;         ///< After that, they are believed.
    double acceleration_mps2 = 0.5;
    double reference_change_m = 1000;
    double timeout_s = 3;  ///< A longer gap between fixes is an outage.
    double useless_doubt_m = 100;
  };
  Settings settings;

  /// A disarmed boat may be carried anywhere, so its jumps are believed. After an Abort that holds at once. Otherwise
  /// it holds after 30 s, which gives a restarted boat time to arm itself again.
  /// @{
  void set_disarmed(bool is_disarmed);
  void abort() { disarmed_since_s_ = -HUGE_VAL; }
  /// @}

  /// Empty unless a jump is disputed, or followed with doubt. The drift is the caller's to fill in.
  std::optional<KnownJump> known_jump() const;

  /// The next fix is judged against what was known before a restart, if that was within five minutes.
  void recall(const KnownJump& jump) { recalled_ = jump; }

  /// Returns why the fix was not used, if it was not.
  std::optional<imc::GpsFixRejection::Reason> add(const imc::GpsFix& message, double time_s,
                                                  const Reckoning& reckoning);

  bool has_fixed() const { return filter_.has_value(); }

  /// @name After a fix has been used
  /// @{
  Position reference() const { return reference_; }
  PositionFilter predicted(double time_s) const;

  /// When and where the last fix was used.
  double fixed_at_s() const { return fixed_at_s_; }
  NorthEast fixed_m() const { return fixed_m_; }

  /// The uncertainty of that place, not counting the size of a disputed jump.
  double doubt_m() const;
  /// @}

  /// The fixes less the estimate, while a jump is disputed.
  std::optional<NorthEast> jump_m() const { return dispute_ ? std::optional{dispute_->jump_m} : std::nullopt; }

  /// The extra uncertainty after a dispute has timed out, since the fixes may still be wrong. It fades with time.
  double lingering_doubt_m() const;

private:
  struct Fix {
    Position position;
    double deviation_m;
    std::optional<NorthEast> velocity_mps;
    double time_s;
  };

  // The mean offset of the rejected fixes from the estimate.
  struct Step {
    double since_s;
    NorthEast mean_m;
    int count = 0;
  };

  struct Dispute {
    double since_s;
    NorthEast jump_m;
    double doubt_m = 0;  // The uncertainty that subtracting the jumps has added.
  };

  // Where the estimate would be if a jump had not been accepted. A jump back to there is believed at once.
  struct Alternative {
    double since_s;
    NorthEast offset_m;
    double doubt_m;
    bool is_likely = false;
  };

  void take_up(const KnownJump& jump, const Fix& fix, double absence_s);
  bool follow(const Fix& fix);
  void resume(const Fix& fix, const Reckoning& reckoning);
  void judge_jump(const Fix& fix, NorthEast jump_m, double added_doubt_m);
  void review_dispute(const Fix& fix);
  void believe(const Fix& fix);

  Position reference_;
  std::optional<PositionFilter> filter_;
  double filter_time_s_ = 0;
  double tracked_since_s_ = 0;
  double fixed_at_s_ = 0;
  NorthEast fixed_m_;
  double fix_doubt_m_ = 0;
  std::optional<Step> step_;
  std::optional<Dispute> dispute_;
  std::optional<Alternative> alternative_;
  std::optional<KnownJump> recalled_;
  std::optional<double> unix_time_s_;
  bool is_disarmed_ = false;
  std::optional<double> disarmed_since_s_;
};

}  // namespace lutra::navigation
