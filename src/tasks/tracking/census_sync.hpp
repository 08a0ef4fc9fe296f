#pragma once

#include <functional>

#include "hunt/census_taker.hpp"
#include "imc/msg/hunt_order.hpp"
#include "runtime/task.hpp"
#include "tracking/detections.hpp"

namespace lutra {

/// Keeps this boat's copy of the census's ledger. It feeds the CensusTaker, exchanges calls, findings and stops with
/// the other boats and the station, and saves the ledger on disk.
class CensusSync {
public:
  /// @param time_s gives Unix time by the satellites. The sheet must outlive it.
  CensusSync(Task* task, const study::TagSheet& sheet, std::function<double()> time_s);

  /// Call it in on_start(), to read the file.
  void start();

  /// Does nothing for a Hunt. @throws InputError if it is a Census that this boat cannot take.
  void vet(const imc::Any& maneuver, const chart::Plane& plane) const;

  /// Begins a census, or changes the one that runs.
  /// @return the Hunter's errand; null for a Hunt.
  std::shared_ptr<hunt::Errand> follow(const imc::HuntOrder& order, const chart::Plane& plane);

  /// Call it after each update of the Hunter.
  void tell(hunt::Phase phase);

  /// Call it when the maneuver has ended. The ledger stays.
  void end();

  /// Whether the present or last maneuver is a census.
  bool is_latest() const { return is_latest_; }

  /// A detection that has a position, by any boat.
  void hear(const tracking::Detection& detection, double age_s);

private:
  void tell_news();
  void save_soon();

  Task& task_;
  const study::TagSheet& sheet_;
  std::function<double()> time_s_;
  hunt::CensusLedger ledger_;
  std::shared_ptr<hunt::CensusTaker> taker_;
  chart::Plane plane_;
  double began_s_ = 0;
  imc::CensusCall told_;
  Instant told_at_;
  Instant repeated_at_;
  hunt::LedgerCursor cursor_;
  bool is_latest_ = false;
  bool is_saving_ = false;
  bool has_warned_ = false;
};

}  // namespace lutra
