#include <algorithm>
#include <iostream>

#include <unistd.h>

#include "kit/general_keys.hpp"
#include "platform/linux_host.hpp"
#include "shore/users.hpp"
#include "shore_commands.hpp"

namespace lutra::cli {
namespace {

using shore::User;

std::filesystem::path users_file(const UserFlags& flags) {
  const VesselInfo station = load_vessel(flags.station.request());
  const std::filesystem::path named = kit::named_file(station.config, "Transports.Console", "Users File");
  return named.empty() ? shore::usual_users_file(station.db_folder) : named;
}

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
  const std::filesystem::path file = users_file(flags);
  User user{flags.name, shore::UserRole::operator_, make_secret()};
  shore::Users users = shore::read_users(file);
  const auto known = std::ranges::find(users, flags.name, &User::name);
  if (known != users.end()) user.role = known->role;
  if (!flags.role.empty()) user.role = shore::parse_role(flags.role);
  std::erase_if(users, [&](const User& old) { return old.name == user.name && old.is_token() == user.is_token(); });
  for (User& other : users) {
    if (other.name == user.name) other.role = user.role;
  }
  users.push_back(user);
  shore::write_users(file, users);
  fmt::print(stderr, "{} is now {} {} in {}\n", user.name, user.role == shore::UserRole::viewer ? "a" : "an",
             shore::name_of(user.role), file.string());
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
  const std::filesystem::path file = users_file(flags);
  shore::Users users = shore::read_users(file);
  if (std::erase_if(users, [&](const User& user) { return user.name == flags.name; }) == 0)
    throw InputError{Place{file.string()}, "there is no user '{}'", flags.name};
  shore::write_users(file, users);
  return exit_yes;
}

int user_list(const UserFlags& flags) {
  const shore::Users users = shore::read_users(users_file(flags));
  for (const User& user : users)
    fmt::print("{:<24} {:<9} {}\n", user.name, shore::name_of(user.role), user.is_token() ? "token" : "password");
  if (users.empty()) fmt::print(stderr, "There is no user in {}\n", users_file(flags).string());
  return users.empty() ? exit_no : exit_yes;
}

}  // namespace lutra::cli
