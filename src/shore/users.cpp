#include "shore/users.hpp"

#include <algorithm>
#include <cctype>
#include <ranges>

#include <openssl/crypto.h>
#include <openssl/evp.h>

#include "base/error.hpp"
#include "base/format_mark.hpp"
#include "base/text.hpp"
#include "base/text_file.hpp"
#include "storage/digest.hpp"
#include "storage/file.hpp"

namespace lutra::shore {
namespace {

constexpr Format users_format{"users", 1};
constexpr std::size_t digest_bytes = 32;
constexpr std::size_t max_users = 1000;

// 32 MiB, which a Raspberry Pi can spare. Each secret names its own cost, so this can rise.
struct Scrypt {
  std::uint64_t cost = 1 << 15;
  std::uint64_t block = 8;
  std::uint64_t lanes = 1;
  Bytes salt;
  Bytes digest;

  static Scrypt parse(const std::string& secret) {
    const Names parts = split(secret, "$");
    if (parts.size() != 6 || parts[0] != "scrypt") throw InputError{"the secret was not made by `lutra user`"};
    const auto number = [&](std::size_t index, double most) {
      const double value = to_number(parts[index]).value_or(0);
      if (value < 1 || value > most) throw InputError{"the secret's cost is out of range"};
      return static_cast<std::uint64_t>(value);
    };
    Scrypt scrypt{number(1, 1 << 18), number(2, 8), number(3, 16), from_hex(parts[4]), from_hex(parts[5])};
    if (scrypt.digest.size() != digest_bytes) throw InputError{"the secret is cut short"};
    return scrypt;
  }

  Bytes digest_of(std::string_view password) const {
    constexpr std::uint64_t most_memory_bytes = 300 << 20;
    Bytes out(digest_bytes);
    if (EVP_PBE_scrypt(password.data(), password.size(), salt.data(), salt.size(), cost, block, lanes,
                       most_memory_bytes, out.data(), out.size()) != 1)
      throw Error{"scrypt has failed"};
    return out;
  }
};

User parse_user(std::string_view line) {
  const Names words = split(line, " \t");
  if (words.size() != 3) throw InputError{"a line is NAME ROLE SECRET"};
  check_user_name(words[0]);
  User user{words[0], parse_role(words[1]), words[2]};
  if (!user.is_token()) Scrypt::parse(user.secret);
  return user;
}

}  // namespace

std::string_view name_of(UserRole role) { return role == UserRole::operator_ ? "operator" : "viewer"; }

UserRole parse_role(std::string_view text) {
  if (to_lower(text) == "operator") return UserRole::operator_;
  if (to_lower(text) == "viewer") return UserRole::viewer;
  throw InputError{"'{}' is neither operator nor viewer", one_line(text)};
}

Users read_users(const std::filesystem::path& file) {
  Users users;
  if (!std::filesystem::exists(file)) return users;
  const std::string text = read_text_file(file);
  users_format.check_mark(file, text);
  int number = 0;
  for (const auto piece : std::views::split(text, '\n')) {
    const Place place{file.string(), ++number};
    const std::string_view line = trim({piece.begin(), piece.end()});
    if (line.empty() || line.starts_with('#')) continue;
    if (users.size() == max_users) throw InputError{place, "there are at most {} users", max_users};
    users.push_back(at_place(place, "user", [&] { return parse_user(line); }));
  }
  return users;
}

void write_users(const std::filesystem::path& file, const Users& users) {
  if (users.size() > max_users) throw InputError{"there are at most {} users", max_users};
  std::string text = users_format.mark() + ": NAME ROLE SECRET. `lutra user` changes this file.\n";
  for (const User& user : users) text += fmt::format("{} {} {}\n", user.name, name_of(user.role), user.secret);
  storage::replace_file(file, as_bytes(text), storage::Readers::owner);
}

void check_user_name(std::string_view name) {
  const auto fits = [](std::uint8_t byte) {
    return byte >= 0x80 || std::isalnum(byte) != 0 || std::string_view{"._-@"}.find(byte) != std::string_view::npos;
  };
  if (name.empty() || name.size() > 64 || !std::ranges::all_of(as_bytes(name), fits))
    throw InputError{"a name has 1 to 64 letters, digits or . _ - @, and no space"};
}

std::string password_secret(std::string_view password, ByteView salt) {
  if (password.size() < 8 || password.size() > 1000) throw InputError{"a password has 8 to 1,000 letters"};
  const Scrypt scrypt{.salt = {salt.begin(), salt.end()}};
  return fmt::format("scrypt${}${}${}${}${}", scrypt.cost, scrypt.block, scrypt.lanes, to_hex(salt),
                     to_hex(scrypt.digest_of(password)));
}

std::string token_secret(std::string_view token) { return "token$" + to_hex(storage::sha256(as_bytes(token))); }

std::optional<User> log_in(const Users& users, std::string_view name, std::string_view password) {
  const auto user = std::ranges::find_if(users, [&](const User& one) { return one.name == name && !one.is_token(); });
  const Scrypt scrypt =
      user != users.end() ? Scrypt::parse(user->secret) : Scrypt{.salt = Bytes(16), .digest = Bytes(digest_bytes)};
  const bool fits = CRYPTO_memcmp(scrypt.digest_of(password).data(), scrypt.digest.data(), digest_bytes) == 0;
  return fits && user != users.end() ? std::optional{*user} : std::nullopt;
}

}  // namespace lutra::shore
