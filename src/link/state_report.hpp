#pragma once

#include <optional>

#include "base/geodesy.hpp"
#include "imc/msg/state_report.hpp"
#include "link/cipher.hpp"

/// @file A vessel's state in 23 authenticated bytes, which need no session.

namespace lutra::link {

struct CompactState {
  enum class Mode : std::uint8_t { boot, service, calibration, error, maneuver, external };

  double time_s = 0;
  Position position;
  double heading_rad = 0;
  double speed_mps = 0;
  std::optional<double> battery_percent;
  Mode mode = Mode::boot;

  imc::StateReport as_message() const;
};

/// With the sender's id, this makes each report's nonce unique. The boot count is stored on disk before it is used.
struct ReportCount {
  std::uint64_t salt = 0;  ///< Random for each spool file, so that losing the boot count also changes the key.
  std::uint32_t boot = 0;
  std::uint32_t next = 0;

  friend bool operator==(const ReportCount&, const ReportCount&) = default;
};

inline constexpr std::size_t report_bytes = 23;

/// Encrypts a report, and raises `count.next`.
Bytes seal_report(const CompactState& state, const Key& key, imc::SystemId sender, ReportCount& count);

/// Decrypts a report. It accepts only one at or after `count`, and moves `count` past it, which prevents replay. A
/// report holds only the low bits of its time; the rest is taken from `time_s`.
std::optional<CompactState> open_report(ByteView frame, const Key& key, imc::SystemId sender, ReportCount& count,
                                        double time_s);

}  // namespace lutra::link
