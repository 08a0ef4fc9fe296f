#pragma once

#include <memory>

#include "base/rate_limit.hpp"
#include "shore/chart_tiles.hpp"
#include "shore/results/downloads.hpp"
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
    Authenticator::Settings authentication;
    std::shared_ptr<const study::TagSheet> tag_sheet;  ///< May be null.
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

  /// Loads what was stored before a restart. Call it before the first request.
  void restore(StoredState stored);

  /// What there is to store: the changes since the last call, or all.
  StoredState take_changes(bool all);

  /// Whether take_changes() has something that should be stored at once: a changed order, or a forgotten system.
  bool has_urgent_changes() { return has_forgotten_ || dispatcher_.orders().has_changes(); }

  Authenticator& authenticator() { return authenticator_; }
  Subscribers& subscribers() { return subscribers_; }

private:
  using Respond = std::function<void(WebResponse)>;

  struct JobLimit {
    std::size_t most;
    std::string_view when_full = "the station is busy";
    std::size_t running = 0;
  };

  static constexpr int unfinished = 100;

  void route(const WebRequest& request, const Respond& respond);
  void log_in(const WebRequest& request, const Respond& respond);
  void change(const Names& path, const WebRequest& request, const Caller& caller, const Respond& respond);
  void change_zones(const Form& form, const Respond& respond);
  void forget(System& system, const Caller& caller, const Respond& respond);
  void read(const Target& target, const Caller& caller, const Respond& respond);
  void read_system(const Target& target, const Caller& caller, const Respond& respond);
  void read_disk(const Target& target, const Respond& respond);
  void ask(const System& system, Query query, const Caller& caller, const Respond& respond);
  void respond_offloaded(JobLimit& jobs, const Respond& respond, const std::function<WebResponse()>& work);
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
  JobLimit login_jobs_{4};  // Together these four stay under the runtime's limit on a task's offloaded jobs.
  JobLimit read_jobs_{40};
  JobLimit series_jobs_{4, "other plots are being read"};
  JobLimit replay_jobs_{1, "another run is being opened"};
  bool has_heard_operator_ = false;
  bool has_forgotten_ = false;
  std::shared_ptr<ChartTiles> tiles_;        // Offloaded work only.
  RateLimit<std::string> reads_{200, 2000};  // By credential. Reads have their own limit, and never block orders.
  RateLimit<std::string> changes_{50, 500};
  Authenticator authenticator_;
  Fleet fleet_;
  Exchanges exchanges_;
  OrderDispatcher dispatcher_;
  Subscribers subscribers_;
  Downloads downloads_;
};

}  // namespace lutra::shore
