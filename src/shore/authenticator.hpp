#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>

#include "base/time.hpp"
#include "shore/responses.hpp"
#include "shore/users.hpp"

namespace lutra::shore {

/// The authenticated sender of a request.
struct Caller {
  std::string name;
  UserRole role = UserRole::viewer;
  std::string credential;  ///< The digest of its session or token.
  bool has_token = false;
};

/// Decides who gets in: sessions, tokens, the one-time link, the limit on attempts, and where a request may come from.
class Authenticator {
public:
  static constexpr Duration session_lifetime = 24h;
  static constexpr Duration attempts_count_for = 5min;
  static constexpr std::size_t attempts_from_an_address = 5;
  static constexpr std::size_t attempts_at_a_name = 20;

  struct Session {
    User user;  ///< It has no secret if the session was opened by the one-time link.
    Instant ends;
  };

  /// By the digests of their cookies.
  using Sessions = std::map<std::string, Session>;

  struct Settings {
    Names host_names;  ///< Besides localhost and the computer's own addresses.
    bool requires_tls = true;
    std::shared_ptr<Sessions> sessions =
        std::make_shared<Sessions>();  ///< Shared, so that they outlive a restart of the task.
  };

  Authenticator(Settings settings, std::function<Bytes(std::size_t)> secure_random)
      : settings_{std::move(settings)}, secure_random_{std::move(secure_random)} {}

  /// Ends the sessions of those who are gone or changed. With any user, the one-time link and its sessions end too.
  void set_users(Users users);

  /// Ends all sessions and lets nobody in, not even by the link. For when the users' file cannot be read.
  void lock();

  bool has_users() const { return !users_.empty(); }

  /// A token that lets one browser in as an operator, in place of the last one. Empty once there is a user.
  std::string new_link_token();

  /// The answer to a request that names a foreign host, comes from another site, or lacks TLS.
  std::optional<WebResponse> reject_untrusted(const WebRequest& request) const;

  /// Empty without a valid session or token.
  std::optional<Caller> identify(const WebRequest& request, Instant now) const;
  bool is_still_valid(const Caller& caller, Instant now) const;

  /// Counts a login before it is checked. Returns how long to wait if there have been too many.
  std::optional<Duration> count_attempt(Address from, const std::string& name, Instant now);

  /// These two return the value for Set-Cookie. The first forgives the attempt that succeeded.
  std::string open_session(const User& user, const WebRequest& request, Instant now);
  std::optional<std::string> redeem_link(const std::string& token, const WebRequest& request, Instant now);

  void close_session(const Caller& caller) { sessions_.erase(caller.credential); }

private:
  std::optional<Caller> find(const std::string& credential, Instant now) const;

  Settings settings_;
  std::function<Bytes(std::size_t)> secure_random_;
  Users users_;
  std::string link_secret_;
  Sessions& sessions_ = *settings_.sessions;
  std::map<std::string, std::deque<Instant>> attempts_;  // By address, and by name.
};

}  // namespace lutra::shore
