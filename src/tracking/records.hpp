#pragma once

#include <filesystem>
#include <map>

#include "study/detection_files.hpp"
#include "study/tag_sheet.hpp"
#include "tracking/receiver_site.hpp"
#include "tracking/settings_history.hpp"

/// @file Recorded detections: from logs, receivers' exports and plain tables to arrivals on one plane.

namespace lutra::tracking {

/// The most arrivals that are read at once.
inline constexpr std::size_t max_recorded_arrivals = study::max_detections;

/// Depth factors that take the place of the boats' own.
struct GivenFactors {
  std::optional<double> usual_m;  ///< For the tags that `of_tags_m` lacks.
  std::map<std::string, double> of_tags_m;
  const study::TagSheet* sheet = nullptr;  ///< It goes before `usual_m`, and after `of_tags_m`.
};

/// What read_inputs() reads.
struct InputRequest {
  study::FileRequest files;  ///< Here its paths may also be logs and folders.

  GivenFactors factors;
  const study::TagSheet* sheet = nullptr;  ///< It takes the place of `factors.sheet`.

  std::vector<std::filesystem::path> outputs;  ///< What the caller will write. None of them may be an input.
};

/// All that the inputs tell.
struct Inputs {
  study::DetectionTable detections;  ///< Each once, in order of time.
  study::Deployments deployments;
  SettingsHistory settings;  ///< What logs tell of the boats' settings.
  bool has_logs = false;
  bool has_tables = false;
};

/// Reads logs, tables of any format, and folders of both. @throws InputError with the file, line and cause.
Inputs read_inputs(const InputRequest& request);

/// A sheet of the tags that were heard: each from `given`, or else as the boats' logs last describe it.
study::TagSheet sheet_of_heard(const Inputs& inputs, const study::TagSheet& given);

/// Reads only logs, or folders of them. A detection that several logs hold is taken once. Its depth is by the factor
/// or the tag sheet that its boat had at the time. @throws InputError
Inputs read_logs(const std::vector<std::filesystem::path>& paths, const GivenFactors& given = {},
                 std::size_t most = max_recorded_arrivals, const study::Progress& progress = {},
                 const ForEach& for_each = one_by_one);

/// Arrivals whose tags and receivers are indices into the lists of names.
struct Records {
  std::vector<Arrival> arrivals;
  Names tags;  ///< Empty if the files do not name any.

  /// A boat is one receiver. A mooring is one for each of its deployments, since its place and its clock are new.
  Names receivers;
  std::vector<ReceiverSite> sites;  ///< One for each receiver.

  std::optional<Position> origin;  ///< Empty if places are x and y, which are then east and north.
  SettingsHistory settings;        ///< What logs tell of the boats' settings.
  std::vector<study::DetectionSource> sources;
  Names warnings;
};

/// Puts the detections on one plane, in order of time.
Records to_records(Inputs inputs);

}  // namespace lutra::tracking
