#pragma once

#include "hunt/census_caller.hpp"
#include "hunt/errand.hpp"

namespace lutra::hunt {

/// One boat's part in a census. While no tag waits to be located, the boats of a squad listen about two hearing ranges
/// apart, which covers the most water. When one is confirmed, they gather in a triangle round it, where a single ping
/// fixes it, and any other tag nearby too. Where tags are dense, they so go from one triangle to the next. One or
/// two boats cannot fix a ping, so they close in on the tag and circle it, as in a hunt.
class CensusTaker final : public Errand {
public:
  /// The ledger and the sheet must outlive it.
  CensusTaker(CensusTerms terms, CensusLedger& ledger, const study::TagSheet& sheet)
      : tally_{std::move(terms), ledger, sheet} {}

  /// Goes on with other terms, or after the HuntTerms have changed. What has been found and listened to still counts.
  void change(CensusTerms terms);

  /// Gives the Unix time at which the fleet began the census, and that of `now`. Call it before anything else.
  void set_clock(double began_s, Instant now, double time_s);

  /// A detection by any boat.
  void hear(const study::Tag& tag, const TagHearing& hearing, bool is_own);

  /// An estimate of a ping that was sent at that Unix time.
  void hear(const imc::TagEstimate& estimate, double sent_s);

  /// The call that another boat follows.
  void hear(const imc::CensusCall& call, imc::SystemId boat, Instant now) { caller_.hear(call, boat, now); }

  SteeringGoal update(const HuntContext& context, bool is_blocked, const Pursue& pursue) override;
  void replan() override { change(tally_.terms); }
  void describe(imc::HuntState& state) const override;
  std::string target() const override { return caller_.call().tag; }

  /// To send to the other boats when it changes, and every few seconds.
  const imc::CensusCall& call() const { return caller_.call(); }

  /// The findings and stops to send to the other boats now.
  std::vector<imc::Any> take_news() { return tally_.take_news(); }

  /// What the log book should say of the tags.
  Names take_lines() { return tally_.take_lines(); }

private:
  SteeringGoal search(const HuntContext& context, bool is_blocked);
  SteeringGoal answer_call(const HuntContext& context, bool is_blocked, const Pursue& pursue);
  void surround(const HuntContext& context, bool is_blocked);
  void recount(const HuntContext& context);
  void choose_stop(const HuntContext& context);
  void keep_account(const HuntContext& context, bool is_quiet);

  CensusTally tally_;
  CensusCaller caller_;
  Squad squad_;
  std::optional<CensusMap> map_;
  double clock_offset_s_ = 0;
  std::optional<Instant> started_at_;
  Instant updated_at_;
  Instant counted_at_;
  double covered_ = 0;
  bool has_entered_ = false;

  std::optional<Point> goal_;
  Position goal_position_;
  bool is_called_ = false;  // Whether the goal is a place round a tag, and not a stop of the search.
  bool is_at_goal_ = false;
  int yields_left_ = 0;
  bool may_yield_ = false;
  Instant arrived_at_;
  Instant chosen_at_;
  Instant give_up_at_;
  Instant listens_until_;
  int doubt_intervals_ = 0;  // How much longer to listen, for a detection that is not yet confirmed.

  std::optional<Instant> quiet_since_;
  imc::CensusStop stop_;  // The present one, as it was last entered.
};

/// Such as "locating tag S256-200", for the log book.
std::string describe_census(const imc::HuntState& state, std::string_view target);

}  // namespace lutra::hunt
