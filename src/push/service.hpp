#pragma once

#include <filesystem>
#include <string>

#include "push/child.hpp"

/// @file The packaged service, `lutra.service`, as root sees it. All calls throw Error.

namespace lutra::push {

/// The paths that the unit names.
/// @{
inline const std::filesystem::path service_conf_file = "/etc/lutra/service.conf";
inline const std::filesystem::path service_data_folder = "/var/lib/lutra";
/// @}

/// What systemd says of it.
struct ServiceState {
  bool is_active = false;
  bool is_wanted = false;  ///< Active, or being started again and again.
  bool starts_at_boot = false;
  std::string process;     ///< Its id, which changes at a restart.
  std::string executable;  ///< A lab may have put its own into the unit.
};

ServiceState service_state();

/// The user that it runs as.
Account service_account();

/// Returns when the vessel has said that it is ready.
void start_service();
void stop_service();

/// Its last lines in the journal since that Unix time; nothing if they cannot be read.
Names service_journal(double since_s);

/// The text of a service.conf with another CONFIG and PROFILES, and all else as it was.
std::string with_choice(const std::string& text, const std::string& config, const std::string& profiles);

/// While it lives, this process has only that account's rights. The service can write to its data folder, so root must
/// not follow the links there, nor leave files of its own.
class ActingAs {
public:
  explicit ActingAs(const Account& account);
  ActingAs(const ActingAs&) = delete;
  ActingAs& operator=(const ActingAs&) = delete;
  ~ActingAs();

private:
  Account before_;
};

}  // namespace lutra::push
