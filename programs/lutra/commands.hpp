#pragma once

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

  VesselRequest request() const;
};

int run_vessel(const VesselFlags& flags, bool locks_memory);
int check(const VesselFlags& flags, bool prints_merged);
int export_parameters(const VesselFlags& flags, const std::string& folder);

int tasks(const std::string& name, bool as_reference);
int new_task(const std::string& name);

struct SimFlags {
  std::string scenario;
  std::string folder;
  std::uint64_t seed = 1;
  std::string speed = "max";
  std::string out;
  Names overrides;
  bool is_verbose = false;
};
int simulate(const SimFlags& flags);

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

struct ProbeFlags {
  std::string kind;
  std::string path;
  int baud = 0;
  double seconds = 0;
  bool as_json = false;
};
int probe(const ProbeFlags& flags);

struct RemoteFlags {
  std::string vessel = "127.0.0.1:6002";
  Names words;
  Names types;
  double seconds = 0;
  std::uint64_t count = 0;
};
int send(const RemoteFlags& flags);
int listen(const RemoteFlags& flags);

}  // namespace lutra::cli
