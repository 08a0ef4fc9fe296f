#include "shore/authenticator.hpp"

#include <algorithm>

#include "base/url.hpp"

namespace lutra::shore {
namespace {

constexpr std::size_t max_sessions = 1000;
constexpr std::size_t max_sessions_each = 100;
constexpr std::size_t max_attempt_keys = 10000;

// The name includes the port, since browsers share cookies between ports, and a boat and a station may share a host.
std::string cookie_name(const WebRequest& request) {
  const Url host = Url::parse("http://" + request.header("host")).value_or(Url{});
  return fmt::format("lutra{}-{}", request.is_encrypted ? "s" : "", host.port);
}

std::string address_key(Address address) { return "from " + address.text(); }
std::string name_key(const std::string& name) { return "as " + name.substr(0, 64); }

}  // namespace

void Authenticator::set_users(Users users) {
  users_ = std::move(users);
  if (has_users()) link_secret_.clear();
  std::erase_if(sessions_, [&](const auto& entry) {
    const User& user = entry.second.user;
    return user.secret.empty() ? has_users() : std::ranges::find(users_, user) == users_.end();
  });
}

void Authenticator::lock() {
  users_.clear();
  sessions_.clear();
  link_secret_.clear();
}

std::string Authenticator::new_link_token() {
  if (has_users()) return {};
  std::string token = to_hex(secure_random_(16));
  link_secret_ = token_secret(token);
  return token;
}

std::optional<WebResponse> Authenticator::reject_untrusted(const WebRequest& request) const {
  if (!has_users() && !request.peer.is_loopback()) return refusal_without_users(403, "the station has no user yet");
  // Against DNS rebinding: if a stranger's host name resolved to this computer, that site's scripts could use the API.
  const std::string authority = to_lower(request.header("host"));
  const auto [scheme, host, port, target] = Url::parse("http://" + authority).value_or(Url{});
  const auto address = Address::parse(host);
  const bool is_listed = std::ranges::count(settings_.host_names, host, to_lower) > 0;
  const bool is_plain = !host.empty() && authority == (port == 0 ? host : fmt::format("{}:{}", host, port));
  if (!is_plain ||
      (!is_listed && host != "localhost" && !(address && (address->is_loopback() || *address == request.local))))
    return refusal(403, fmt::format("'{}' is not among the station's Host Names", printable(host.substr(0, 80))));

  const bool only_reads = (request.method == "GET" || request.method == "HEAD") && !request.accept;
  if (settings_.requires_tls && !request.is_encrypted && !request.peer.is_loopback()) {
    if (!only_reads || request.target.starts_with("/api")) return refusal(403, "use https");
    return WebResponse{307, {}, {{"location", fmt::format("https://{}/", authority)}}};
  }
  const std::string origin = to_lower(request.header("origin"));
  if (!origin.empty() && origin != "https://" + authority && (request.is_encrypted || origin != "http://" + authority))
    return refusal(403, "the request comes from another site");
  if (origin.empty() && !only_reads && !request.header("cookie").empty() && request.header("authorization").empty())
    return refusal(403, "with a session's cookie, a change needs an Origin header; scripts should use a token");
  return std::nullopt;
}

std::optional<Caller> Authenticator::find(const std::string& credential, Instant now) const {
  if (const auto user = std::ranges::find(users_, credential, &User::secret); user != users_.end())
    return Caller{user->name, user->role, credential, true};
  const auto session = sessions_.find(credential);
  if (session == sessions_.end() || now >= session->second.ends) return std::nullopt;
  return Caller{session->second.user.name, session->second.user.role, credential};
}

// Only digests are compared, so the time that it takes tells nothing of a secret.
std::optional<Caller> Authenticator::identify(const WebRequest& request, Instant now) const {
  if (const Names words = split(request.header("authorization"), " "); !words.empty()) {
    const auto caller =
        words.size() == 2 && to_lower(words[0]) == "bearer" ? find(token_secret(words[1]), now) : std::nullopt;
    return caller && caller->has_token ? caller : std::nullopt;
  }
  const auto caller = find(token_secret(parse_tuples(request.header("cookie"))[cookie_name(request)]), now);
  return caller && !caller->has_token ? caller : std::nullopt;
}

bool Authenticator::is_still_valid(const Caller& caller, Instant now) const {
  const auto found = find(caller.credential, now);
  return found && found->role == caller.role;
}

std::optional<Duration> Authenticator::count_attempt(Address from, const std::string& name, Instant now) {
  for (auto& [key, times] : attempts_) std::erase_if(times, [&](Instant at) { return now - at >= attempts_count_for; });
  std::erase_if(attempts_, [](const auto& entry) { return entry.second.empty(); });
  if (attempts_.size() >= max_attempt_keys && !from.is_loopback()) return attempts_count_for;
  auto& from_there = attempts_[address_key(from)];
  auto& at_name = attempts_[name_key(name)];
  if (from_there.size() >= attempts_from_an_address) return from_there.front() + attempts_count_for - now;
  // The limit per name does not apply on loopback, so that guesses from the network cannot lock out the local operator.
  if (at_name.size() >= attempts_at_a_name && !from.is_loopback()) return at_name.front() + attempts_count_for - now;
  from_there.push_back(now);
  at_name.push_back(now);
  return std::nullopt;
}

std::string Authenticator::open_session(const User& user, const WebRequest& request, Instant now) {
  // Only this attempt is forgiven. If all were, a viewer could log in between guesses at an operator's password.
  for (const std::string& key : {address_key(request.peer), name_key(user.name)}) {
    if (!user.secret.empty() && attempts_.contains(key) && !attempts_[key].empty()) attempts_[key].pop_back();
  }
  std::erase_if(sessions_, [&](const auto& entry) { return now >= entry.second.ends; });
  const auto is_own = [&](const auto& entry) { return entry.second.user.name == user.name; };
  if (sessions_.size() >= max_sessions ||
      static_cast<std::size_t>(std::ranges::count_if(sessions_, is_own)) >= max_sessions_each) {
    sessions_.erase(std::ranges::min_element(sessions_, {}, [&](const auto& entry) {
      return std::tuple{!is_own(entry), entry.second.user.role, entry.second.ends};
    }));
  }
  const std::string token = to_hex(secure_random_(32));
  sessions_[token_secret(token)] = {user, now + session_lifetime};
  return fmt::format("{}={}; Path=/; Max-Age={:.0f}; HttpOnly; SameSite=Strict{}", cookie_name(request), token,
                     to_seconds(session_lifetime), request.is_encrypted ? "; Secure" : "");
}

std::optional<std::string> Authenticator::redeem_link(const std::string& token, const WebRequest& request,
                                                      Instant now) {
  if (token_secret(token) != link_secret_ || !request.peer.is_loopback()) return std::nullopt;
  link_secret_.clear();
  return open_session({"owner", UserRole::operator_}, request, now);
}

}  // namespace lutra::shore
