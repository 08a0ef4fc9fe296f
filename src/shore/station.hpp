#pragma once

#include <memory>

#include "base/rate_limit.hpp"
#include "shore/chart_tiles.hpp"
#include "shore/subscribers.hpp"

namespace lutra::shore {

/// The shore's page and its API, as docs/reference/api.md describes them. Give it the time before each other call.
class Station {
public:
  struct Settings {
    imc::SystemId id = imc::no_system;
    imc::EntityId entity = imc::no_entity;
    std::string name;
    std::filesystem::path users_file;
    std::filesystem::path log_folder;  ///< The station's own; the boats' are beside it.
    std::filesystem::path chart_file;
    double charted_depth_m = 5;
    Authenticator::Settings gate;
  };

  struct Hooks {
    imc::Outlet outlet;
    std::function<std::string(imc::SystemId)> name_of;  ///< Also called by offloaded work.
    std::function<Bytes(std::size_t)> secure_random;
    std::function<void(std::function<void()> work, std::function<void()> done)> offload;
    std::function<void(ViewerId, const WebRequest&)> accept;
    Subscribers::Hooks sockets;
    std::function<void()> link_was_used;
  };

  Station(Settings settings, Hooks hooks);

  void set_time(Instant now, double wall_time_s);

  void hear(const imc::Message& message);
  void hear(const WebRequest& request);

  /// Call it four times a second while is_busy().
  void tick();

  /// Whether a page is open, an answer is awaited, or the API was used within the last minute.
  bool is_busy() const;

  /// Closes the pages of those who have lost their right to them.
  void set_users(std::optional<Users> users);

  /// Takes what an earlier life has kept. Call it before the first request.
  void restore(StoredState kept);

  /// What there is to store: the changes since the last call, or all.
  StoredState take_changes(bool all);

  /// Whether an order is given or settled and not yet taken, or a system forgotten. That should not wait.
  bool has_urgent_changes() { return has_forgotten_ || command_.orders().has_changes(); }

  Authenticator& gate() { return gate_; }
  Subscribers& audience() { return audience_; }

private:
  using Respond = std::function<void(WebResponse)>;

  // With one replay, they stay under what a task may offload.
  static constexpr std::size_t max_logins_under_way = 4;
  static constexpr std::size_t max_reads_under_way = 40;
  static constexpr std::size_t max_series_under_way = 4;

  void route(const WebRequest& request, const Respond& respond);
  void log_in(const WebRequest& request, const Respond& respond);
  void change(const Names& path, const WebRequest& request, const Caller& caller, const Respond& respond);
  void forget(System& system, const Caller& caller, const Respond& respond);
  void read(const Target& target, const Caller& caller, const Respond& respond);
  void read_system(const Target& target, const Caller& caller, const Respond& respond);
  void read_disk(const Target& target, const Respond& respond);
  void ask(const System& system, Query query, const Caller& caller, const Respond& respond);
  void slowly(std::size_t& under_way, std::size_t most, const Respond& respond, std::function<WebResponse()> work);
  void replay(std::size_t& under_way, const std::function<std::optional<std::string>()>& advance,
              const Respond& respond);
  void ask_what_is_missing();
  void bring_up_to_date(imc::SystemId id);
  System& system_named(const std::string& name);
  std::string fleet_json();

  Settings settings_;
  Hooks hooks_;
  Instant now_;
  double time_s_ = 0;
  std::optional<Instant> used_at_;
  Instant next_round_;
  std::size_t logins_under_way_ = 0;
  std::size_t reads_under_way_ = 0;
  std::size_t series_under_way_ = 0;
  std::size_t replays_under_way_ = 0;
  bool has_heard_operator_ = false;
  bool has_forgotten_ = false;
  std::shared_ptr<ChartTiles> tiles_;        // Offloaded work only.
  RateLimit<std::string> reads_{200, 2000};  // By credential, and apart, so that looking never holds up an order.
  RateLimit<std::string> changes_{50, 500};
  Authenticator gate_;
  Fleet fleet_;
  Exchanges exchanges_;
  OrderDispatcher command_;
  Subscribers audience_;
};

}  // namespace lutra::shore
