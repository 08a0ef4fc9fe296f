#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "base/bytes.hpp"

namespace lutra::shore {

enum class UserRole { viewer, operator_ };

/// "viewer" or "operator".
std::string_view name_of(UserRole role);

/// @throws InputError
UserRole parse_role(std::string_view text);

/// One line of the users' file: a password or a token. Only its digest is kept.
struct User {
  std::string name;
  UserRole role = UserRole::viewer;
  std::string secret;  ///< `scrypt$N$r$p$SALT$DIGEST`, or `token$DIGEST`.

  bool is_token() const { return secret.starts_with("token$"); }
  friend bool operator==(const User&, const User&) = default;
};
using Users = std::vector<User>;

/// Where a station keeps them, unless its configuration names another file.
inline std::filesystem::path usual_users_file(const std::filesystem::path& db_folder) {
  return db_folder / "Users.txt";
}

/// None if the file is missing. @throws InputError naming the line.
Users read_users(const std::filesystem::path& file);

/// Only its owner can read the file.
void write_users(const std::filesystem::path& file, const Users& users);

/// @throws InputError if it could not stand in the file.
void check_user_name(std::string_view name);

/// Takes about a tenth of a second. @throws InputError if the password is too short or too long.
std::string password_secret(std::string_view password, ByteView salt);
std::string token_secret(std::string_view token);

/// The user with that name and password. It takes as long for a name that nobody has.
std::optional<User> log_in(const Users& users, std::string_view name, std::string_view password);

}  // namespace lutra::shore
