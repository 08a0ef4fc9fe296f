#include <algorithm>
#include <iostream>

#include <sys/stat.h>
#include <unistd.h>

#include "base/text_file.hpp"
#include "kit/general_keys.hpp"
#include "platform/linux_host.hpp"
#include "push/protocol.hpp"
#include "push/service.hpp"
#include "setup/systemd_files.hpp"
#include "shore/users.hpp"
#include "shore_commands.hpp"

namespace lutra::cli {
namespace {

using shore::User;

// On a computer that has been pushed to, the station is its service's, unless the flags or this folder name another.
VesselFlags station_meant(VesselFlags station) {
  const VesselFlags unset = UserFlags{}.station;
  if (station.config != unset.config || !exists(push::service_conf_file)) return station;
  const bool has_other_data =
      station.data == unset.data
          ? std::filesystem::exists("db") && std::filesystem::current_path() != push::service_data_folder
          : station.data != push::service_data_folder;
  const std::string config = setup::last_value(read_text_file(push::service_conf_file), "CONFIG").value_or("");
  if (has_other_data || !config.starts_with(push::setups_folder.string())) return station;
  if (access(config.c_str(), R_OK) != 0) throw InputError{"this computer's station is a service; run this with sudo"};
  station.config = config;
  station.data = push::service_data_folder;
  return station;
}

// The station's file of users. While this lives, root acts as the owner of the station's data, who must read the file.
class UsersFile {
public:
  explicit UsersFile(const UserFlags& flags) {
    const VesselFlags meant = station_meant(flags.station);
    const VesselInfo station = load_vessel(meant.request());
    const std::filesystem::path named = kit::named_file(station.config, "Transports.Console", "Users File");
    path = named.empty() ? shore::usual_users_file(station.db_folder) : named;
    if (struct stat data{}; named.empty() && geteuid() == 0 && stat(meant.data.c_str(), &data) == 0 && data.st_uid != 0)
      owner_.emplace(push::Account{data.st_uid, data.st_gid});
  }

  std::filesystem::path path;

private:
  std::optional<push::ActingAs> owner_;
};

// The password is never a flag, since every user of the computer can read a command line.
std::string ask_password() {
  if (isatty(STDIN_FILENO) == 0) {
    std::string line;
    std::getline(std::cin, line);
    if (line.ends_with('\r')) line.pop_back();
    return line.starts_with("\xEF\xBB\xBF") ? line.substr(3) : line;
  }
  const auto ask = [](const char* prompt) {
    const char* typed = getpass(prompt);
    return std::string{typed != nullptr ? typed : ""};
  };
  std::string password = ask("Password: ");
  if (password != ask("Again: ")) throw InputError{"the two passwords differ"};
  return password;
}

// A name has one role, at most one password and at most one token.
void store(const UserFlags& flags, const std::function<std::string()>& make_secret) {
  shore::check_user_name(flags.name);
  const UsersFile file{flags};
  User user{flags.name, shore::UserRole::operator_, make_secret()};
  shore::Users users = shore::read_users(file.path);
  const auto known = std::ranges::find(users, flags.name, &User::name);
  if (known != users.end()) user.role = known->role;
  if (!flags.role.empty()) user.role = shore::parse_role(flags.role);
  std::erase_if(users, [&](const User& old) { return old.name == user.name && old.is_token() == user.is_token(); });
  for (User& other : users) {
    if (other.name == user.name) other.role = user.role;
  }
  users.push_back(user);
  shore::write_users(file.path, users);
  fmt::print(stderr, "{} is now {} {} in {}\n", user.name, user.role == shore::UserRole::viewer ? "a" : "an",
             shore::name_of(user.role), file.path.string());
}

}  // namespace

int user_add(const UserFlags& flags) {
  store(flags, [] { return shore::password_secret(ask_password(), platform::LinuxHost{}.secure_random(16)); });
  return exit_yes;
}

int user_token(const UserFlags& flags) {
  const std::string token = to_hex(platform::LinuxHost{}.secure_random(32));
  store(flags, [&] { return shore::token_secret(token); });
  fmt::print("{}\n", token);
  return exit_yes;
}

int user_remove(const UserFlags& flags) {
  const UsersFile file{flags};
  shore::Users users = shore::read_users(file.path);
  if (std::erase_if(users, [&](const User& user) { return user.name == flags.name; }) == 0)
    throw InputError{Place{file.path.string()}, "there is no user '{}'", flags.name};
  shore::write_users(file.path, users);
  return exit_yes;
}

int user_list(const UserFlags& flags) {
  const UsersFile file{flags};
  const shore::Users users = shore::read_users(file.path);
  for (const User& user : users)
    fmt::print("{:<24} {:<9} {}\n", user.name, shore::name_of(user.role), user.is_token() ? "token" : "password");
  if (users.empty()) fmt::print(stderr, "There is no user in {}\n", file.path.string());
  return users.empty() ? exit_no : exit_yes;
}

}  // namespace lutra::cli
