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

/// Filters satellite fixes into a position. A jump, which is a step that the velocity does not explain, is disputed:
/// the position then follows the fixes less the jump, until they jump back.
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

  /// A disarmed boat may be carried anywhere, so its jumps are believed: after an Abort at once, and otherwise when it
  /// has had the time to arm itself again after a restart.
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

  /// The doubt of that place, if the dispute is decided the right way.
  double doubt_m() const;
  /// @}

  /// The fixes less the estimate, while a jump is disputed.
  std::optional<NorthEast> jump_m() const { return dispute_ ? std::optional{dispute_->jump_m} : std::nullopt; }

  /// What is left of the doubt from a dispute that the fixes won only by lasting.
  double lingering_doubt_m() const;

private:
  struct Fix {
    Position position;
    double deviation_m;
    std::optional<NorthEast> velocity_mps;
    double time_s;
  };

  // The mean of the rejected fixes, from the estimate.
  struct Step {
    double since_s;
    NorthEast mean_m;
    int count = 0;
  };

  struct Dispute {
    double since_s;
    NorthEast jump_m;
    double doubt_m = 0;  // What taking out the jumps has cost.
  };

  // Where the estimate would be, had it not given in to the fixes. A jump back to there is not disputed.
  struct Rival {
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
  std::optional<Rival> rival_;
  std::optional<KnownJump> recalled_;
  std::optional<double> unix_time_s_;
  bool is_disarmed_ = false;
  std::optional<double> disarmed_since_s_;
};

}  // namespace lutra::navigation
