#pragma once

#include <filesystem>
#include <map>
#include <vector>

#include "imc/msg/census_finding.hpp"
#include "imc/msg/census_stop.hpp"

namespace lutra::hunt {

/// What the fleet has found, and where it has listened. Each boat and the station keep a copy. Copies that have been
/// given the same records are equal, whatever the order and however often, so records may simply be repeated.
///
/// The records are facts with times, and name no census. A census counts those since it began.
class CensusLedger {
public:
  /// Beyond these, the oldest go.
  static constexpr std::size_t most_findings = 1000;
  static constexpr std::size_t most_stops = 2000;

  /// When a stop began, and whose it is.
  using StopKey = std::pair<std::uint32_t, std::uint16_t>;

  /// Takes a CensusFinding or a CensusStop. It ignores anything else, and a record that makes no sense or is dated
  /// after `time_s`. @return whether it was news.
  bool merge(const imc::Any& record, double time_s);

  /// Null if that tag has never been confirmed.
  const imc::CensusFinding* find(const std::string& tag) const;

  const std::map<std::string, imc::CensusFinding>& findings() const { return findings_; }
  const std::map<StopKey, imc::CensusStop>& stops() const { return stops_; }

  /// All its findings and stops.
  std::vector<imc::Any> records() const;

private:
  bool merge_finding(const imc::CensusFinding& heard);
  bool merge_stop(const imc::CensusStop& heard);

  std::map<std::string, imc::CensusFinding> findings_;
  std::map<StopKey, imc::CensusStop> stops_;
};

/// Goes round and round a ledger, so that a boat repeats all of it in time at a steady rate.
class LedgerCursor {
public:
  /// The next finding since `began_s`, and the next two stops, of those that there are.
  /// @param boat each boat begins elsewhere among the stops, so that together they get through sooner.
  std::vector<imc::Any> next(const CensusLedger& ledger, double began_s, std::uint16_t boat);

private:
  std::string tag_;
  std::size_t turn_ = 0;
};

/// The name of the file in `db/VESSEL` that keeps a ledger, as IMC packets.
inline constexpr const char* census_file_name = "Census.lsf";

/// The whole packets in that file; none if it is missing. It waits for the disk. @throws Error
std::vector<imc::Any> read_census_file(const std::filesystem::path& file);

/// Replaces the file, and waits for the disk. @throws Error
void write_census_file(const std::filesystem::path& file, const std::vector<imc::Any>& records);

}  // namespace lutra::hunt
