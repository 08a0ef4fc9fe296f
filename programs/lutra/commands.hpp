#pragma once

#include <cmath>
#include <cstdint>
#include <string>

#include "base/text.hpp"
#include "config/search_path.hpp"
#include "runtime/vessel_info.hpp"

/// @file The subcommands. Each returns the exit code, and throws InputError for bad input.

namespace lutra::cli {

inline constexpr int exit_yes = 0;
inline constexpr int exit_no = 1;
inline constexpr int exit_bad_input = 2;

/// @param folder that of `-d`, or empty.
SearchPath search_path(const std::string& folder = {});

/// The flags that choose a vessel.
struct VesselFlags {
  std::string config;
  Names profiles;
  std::string folder;
  std::string name;
  Names overrides;
  std::string data = ".";
  std::string tag_sheet;

  VesselRequest request() const;
};

/// What `--tag-sheet FILE` stands for, as `--set` would have it. @throws InputError
std::string tag_sheet_override(const std::string& file);

int run_vessel(const VesselFlags& flags, bool locks_memory);
int check(const VesselFlags& flags, bool prints_merged);
int export_parameters(const VesselFlags& flags, const std::string& folder);

int tasks(const std::string& name, bool as_reference);
int new_task(const std::string& name);

struct SimFlags {
  std::string scenario;
  std::string folder;
  std::uint64_t seed = 1;
  std::string seeds;
  unsigned jobs = 0;
  std::string speed;  ///< By default 1 if it is served, and else max.
  std::string out;
  Names overrides;
  bool is_verbose = false;
  bool is_served = false;
  bool has_random_faults = false;
  bool stops_at_first = false;
  bool skips_shrinking = false;
};
int simulate(const SimFlags& flags);
int simulate_seeds(const SimFlags& flags);
int search_faults(const SimFlags& flags);

struct ReplayFlags {
  std::string log;
  VesselFlags vessel;
  Names tasks;
  Names types;
  std::string speed = "max";
  std::string out;
};
int replay(const ReplayFlags& flags);

struct LogFlags {
  std::string path;
  std::string format;
  Names types;
  std::string definitions;
  std::string out;
  bool as_json = false;
  double interval_s = 1;
};
int log_info(const LogFlags& flags);
int log_export(const LogFlags& flags);
int log_track(const LogFlags& flags);

/// The flags that say where detections are read from, and how.
struct InputFlags {
  Names paths;
  Names receivers;
  std::string tag_sheet;
  Names columns;
  std::string time_zone;
  std::string date_order;
  Names tags;
  double depth_factor_m = -1;
  Names tag_depth_factors;
};

struct DetectionsFlags {
  InputFlags inputs;
  std::string format = "csv";
  std::string out;
};
int detections(const DetectionsFlags& flags);

struct TrackFlags {
  InputFlags inputs;
  double sound_speed_mps = 0;
  double tag_speed_mps = 0;
  double depth_m = -1;
  double max_sigma_m = HUGE_VAL;
  bool smooths = false;
  std::string format;
  std::string out;
  std::string detections;
  std::string report;
  std::string chart;
};
int track(const TrackFlags& flags);

struct CalibrateFlags {
  Names logs;
  std::string out;
  bool replaces = false;
};
int calibrate(const CalibrateFlags& flags);

struct ChartFlags {
  std::string chart;
  std::string at;
  std::string from;
  std::string to;
  Names routes;
  std::string plan_id;
  Names kinds;
  std::string out;
  double least_depth_m = 5;
  double margin_m = 10;
  double water_level_m = 0;
  double speed_mps = 1.5;
  double step_m = 10;
  double radius_m = 0;
  double square_m = 0;
  double width_m = 0;
  bool as_json = false;
};

/// Hands over to the helper program, which alone needs GDAL.
int chart_import(const Names& arguments);
int chart_info(const ChartFlags& flags);
int chart_depth(const ChartFlags& flags);
int chart_features(const ChartFlags& flags);
int chart_plan(const ChartFlags& flags);
int chart_check(const ChartFlags& flags);
int chart_render(const ChartFlags& flags);

struct ProbeFlags {
  std::string kind;
  std::string path;
  int baud = 0;
  double seconds = 0;
  bool as_json = false;
  bool asks = false;
};
int probe(const ProbeFlags& flags);

struct RemoteFlags {
  std::string vessel = "127.0.0.1:6002";
  std::string to;
  Names words;
  Names types;
  double seconds = 0;
  std::uint64_t count = 0;
};
int send(const RemoteFlags& flags);
int listen(const RemoteFlags& flags);

int keygen(const std::string& file, bool rotates, bool retires);
int link_status(const RemoteFlags& flags, const std::string& peer, bool as_json);
int mesh_status(const RemoteFlags& flags, bool as_json);
int link_rule(const RemoteFlags& flags, const std::string& peer, bool saves);
int link_fetch(const RemoteFlags& flags, bool stops, bool only_asks);

}  // namespace lutra::cli
