#pragma once

#include <filesystem>
#include <map>

#include "imc/msg/tracking_settings.hpp"
#include "tracking/detections.hpp"

/// @file What the boats' estimators were set to, as their logs tell it.

namespace lutra::tracking {

/// The keys of `Tracking.Estimator` on which a track depends.
struct EstimatorKeys {
  DepthFactors factors;
  Settings settings = boat_settings;

  EstimatorKeys() = default;

  /// @throws InputError if a value is not one that the task would take.
  explicit EstimatorKeys(const imc::TrackingSettings& message);
};

class SettingsHistory {
public:
  /// Reads TrackingSettings, TagDescription and SoundSpeed, and ignores other messages.
  void hear(const imc::Message& message);

  /// For logs that hold no TrackingSettings: takes a log's Config.ini, and the changes that its Output.txt tells of.
  /// Give a vessel's logs in order. @throws InputError
  void read_log_folder(const std::filesystem::path& folder, imc::SystemId vessel, double opened_s);

  /// That vessel's keys at that time, or else another's. Null if the logs tell of none.
  const EstimatorKeys* keys_at(double time_s, std::optional<imc::SystemId> vessel = {}) const;

  /// What that vessel's tag sheet said of a tag then, or else another's within a day. Null if the logs do not tell.
  const study::TagRow* row_at(const study::Tag& tag, double time_s, imc::SystemId vessel) const;

  /// The mean SoundSpeed of the nearest hour that has any; or else the speed that an estimator used.
  std::optional<double> sound_speed_mps(double time_s) const;

private:
  using Timeline = std::map<double, EstimatorKeys>;

  struct Vessel {
    Timeline told;        // By TrackingSettings.
    Timeline configured;  // By the logs' text files.
    std::string config;   // The estimator's section in the last Config.ini.
    imc::TrackingSettings in_force;

    const EstimatorKeys* keys_at(double time_s) const;
  };

  struct Mean {
    double sum_mps = 0;
    double count = 0;
  };

  std::map<imc::SystemId, Vessel> vessels_;
  std::map<std::string, std::map<imc::SystemId, std::map<double, study::TagRow>>> rows_;  // By tag, vessel and time.
  std::map<double, Mean> hourly_speeds_;                                                  // By the middle of the hour.
};

}  // namespace lutra::tracking
