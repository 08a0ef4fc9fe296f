#include <utility>

#include "imc/msg/agreement.hpp"
#include "imc/msg/zones.hpp"
#include "kit/chart_keys.hpp"
#include "kit/general_keys.hpp"
#include "kit/tag_sheet_key.hpp"
#include "runtime/claim.hpp"
#include "runtime/task_memory.hpp"
#include "shore/certificate.hpp"
#include "shore/station.hpp"
#include "station_keeper.hpp"
#include "storage/file.hpp"

namespace lutra {
namespace {

constexpr std::string_view usual_wishes =
    "AisInfo, Checklist, Clearance, ClockQuality, CompressedImage, Current, DesiredHeading, DesiredSpeed, Distance, "
    "EntityState, EstimatedState, FailsafeState, FuelLevel, GpsFix, HealthSummary, HelmState, HuntState, "
    "HuntTarget, LoggingControl, MeshStatus, PathControlState, PlanControlState, PlanStatistics, Rpm, "
    "HearingRange, ReliefState, SetThrusterActuation, "
    "SoundSpeed, Statistics, StorageUsage, Temperature, VehicleState, Voltage";

class Console final : public Task {
public:
  explicit Console(Context& context) : Task{context} {
    claim(*this, resource::tcp_port(port_, interfaces_, resource::IfTaken::tries_the_next), port_);
    // A subscription to all types does not ask the boats to send any. The second one names the types to ask for.
    everything_ = subscribe({}, [this](const imc::Message& message) { act([&] { station_->hear(message); }); },
                            {.from = From::anyone, .keep = Keep::queue, .capacity = 16384, .wakes_while = &is_busy_});
    wishes_ = subscribe_batched({}, [](const imc::Message&) {},
                                {.from = From::anyone, .keep = Keep::queue, .capacity = 16384});
    // The subscription to all types begins too late for the rows that were published before this task started.
    subscribe_batched({imc::Agreement::message_id},
                      [this](const imc::Message& message) {
                        if (station_) act([&] { station_->hear(message); });
                      },
                      {.capacity = 1024});
    // Hunts are followed even with no page open, so that the first order knows them and a returning boat gets updated.
    subscribe_batched<imc::HuntOrder>([](const auto&) {}, {.from = From::anyone});
    // If only this task has restarted, the zones were published long ago.
    subscribe<imc::Zones>([this](const auto&, const imc::Message& message) {
      if (station_) act([&] { station_->hear(message); });
    });
    subscribe_batched(message_ids({"CensusFinding", "CensusStop"}), [](const imc::Message&) {}, {.from = From::anyone});
  }

  void on_start() override {
    web_ = context().ports().find<Web>();
    if (web_ == nullptr) return report_ok("not served; see `lutra sim --serve`");
    const std::filesystem::path named = file(users_key_);
    users_file_ = named.empty() ? shore::usual_users_file(vessel().db_folder) : named;
    memory_ = port<TaskMemory>().of<Memory>(entity());
    station_.emplace(
        shore::Station::Settings{vessel().id,
                                 entity(),
                                 vessel().name,
                                 users_file_,
                                 vessel().log_folder,
                                 chart_.path(),
                                 chart_.rules().limits.charted_depth_m(),
                                 {host_names_, requires_tls_, memory_->sessions},
                                 sheet_.shared()},
        shore::Station::Hooks{outlet(),
                              [&info = vessel()](imc::SystemId id) { return info.name_of(id); },
                              shore::unseeded_random,
                              [this](std::function<void()> work, const std::function<void()>& done) {
                                offload(std::move(work), [this, done] { act(done); });
                              },
                              [this](shore::ViewerId id, const WebRequest& request) {
                                sockets_[id] = request.accept();
                                listen_to(id);
                              },
                              {[this](shore::ViewerId id, std::string text) { write(id, std::move(text)); },
                               [this](shore::ViewerId id) { sockets_.erase(id); }},
                              [this] { tell_link(); }});
    retarget(everything_, {imc::no_message});
    report_boot("its files are being read");
    keeper_.emplace(this, *station_, [this] { read_files(); });
  }

  void on_stop() override {
    if (keeper_) keeper_->save_last();
  }

private:
  // This outlives a restart of the task, so that an open page stays logged in on the same port.
  struct Memory {
    std::shared_ptr<shore::Authenticator::Sessions> sessions = std::make_shared<shore::Authenticator::Sessions>();
    std::optional<int> port;
  };

  struct Files {
    std::optional<shore::Users> users;
    shore::Identity identity;
    std::optional<std::string> problem;
  };

  std::filesystem::path file(const Parameter<std::string>& key) const {
    return kit::named_file(vessel().config, context().task_name(), key.info.name);
  }

  void act(const std::function<void()>& action) {
    station_->set_time(now(), wall_time_s());
    action();
    if (keeper_ && station_->has_urgent_changes()) keeper_->save();
    const bool is_busy = station_->is_busy();
    if (is_busy != is_busy_.exchange(is_busy)) {
      retarget(wishes_, message_ids(is_busy ? *wished_types_ : Names{}));
      cancel(std::exchange(tick_, is_busy ? every(250ms, [this] { act([&] { station_->tick(); }); }) : TimerId{}));
    }
    if (station_->subscribers().is_empty() || std::exchange(is_gathering_, true)) return;
    after(60ms, [this] {
      is_gathering_ = false;
      station_->subscribers().update(wall_time_s(), false);
    });
  }

  void listen_to(shore::ViewerId id) {
    if (!sockets_.contains(id)) return;
    sockets_.at(id)->read(callback<std::optional<std::string>>([this, id](const std::optional<std::string>& text) {
      act([&] { text ? station_->subscribers().hear(id, *text, wall_time_s()) : station_->subscribers().leave(id); });
      // The pause limits how fast a page can send.
      after(10ms, [this, id] { listen_to(id); });
    }));
  }

  void write(shore::ViewerId id, std::string text) {
    sockets_.at(id)->write(std::move(text), false, callback<>([this, id] { station_->subscribers().has_written(id); }));
  }

  // Repeats every 5 s, so that changes by `lutra user` take effect without a restart.
  void read_files() {
    offload(
        [users_file = users_file_, certificate = file(certificate_key_), key = file(key_key_), names = *host_names_,
         own = vessel().db_folder / "Console.pem", name = vessel().name, identity = identity_] {
          Files files{.identity = identity};
          files.problem = storage::attempt([&] {
            files.users = shore::read_users(users_file);
            if (!identity.pem.empty()) return;
            if (!certificate.empty()) files.identity = shore::read_identity(certificate, key);
            if (certificate.empty() && !files.users->empty()) files.identity = shore::own_identity(own, name, names);
          });
          return files;
        },
        [this](const Files& files) {
          act([&] { adopt(files); });
          after(5s, [this] { read_files(); });
        });
  }

  void adopt(const Files& files) {
    station_->set_users(files.users);
    const bool is_public = station_->authenticator().has_users() && !files.identity.pem.empty();
    if (!server_ || is_public != is_public_ || files.identity.pem != identity_.pem) serve(files.identity, is_public);
    const bool has_link = files.users && files.users->empty();
    if (!std::exchange(has_link_, has_link) && has_link) tell_link();
    const std::string problem = files.problem.value_or(keeper_->problem());
    !problem.empty() ? report_fault("{}", problem) : report_ok(fmt::format("on port {}", server_->port()));
  }

  void serve(const shore::Identity& identity, bool is_public) {
    constexpr int ports_to_try = 10;
    server_.reset();
    identity_ = identity;
    is_public_ = is_public;
    server_ = web_->serve(
        {memory_->port.value_or(*port_), ports_to_try, is_public ? *interfaces_ : Names{"lo"}}, identity.pem,
        callback<WebRequest>([this](const WebRequest& request) { act([&] { station_->hear(request); }); }));
    memory_->port = server_->port();
    log_info("the console is at http://127.0.0.1:{}/{}", server_->port(),
             identity.pem.empty() ? "" : ", and by https with the certificate " + identity.fingerprint);
  }

  void tell_link() {
    web_->tell_owner(fmt::format(
        "\nOpen http://127.0.0.1:{}/?token={}\n  This link works once. `lutra user add` makes a lasting login.",
        server_->port(), station_->authenticator().new_link_token()));
  }

  static Declaration<std::string> file_key(std::string_view about) { return {.about = about, .change = Change::never}; }

  Parameter<int> port_{
      this,
      "Port",
      {.initial = 8080, .about = "The first of ten to try", .min = 0, .max = 65535, .change = Change::never}};
  Parameter<Names> interfaces_{
      this,
      "Interfaces",
      {.about = "Where it listens once it has a user; empty means all", .change = Change::never, .per_profile = true}};
  Parameter<Names> host_names_{
      this,
      "Host Names",
      {.about = "What browsers may call it, besides localhost and its own addresses", .change = Change::never}};
  Parameter<bool> requires_tls_{
      this,
      "Require TLS",
      {.initial = true, .about = "Takes plain HTTP only from this computer", .change = Change::never}};
  Parameter<std::string> certificate_key_{this, "Certificate File",
                                          file_key("In PEM; by default it signs its own, db/VESSEL/Console.pem")};
  Parameter<std::string> key_key_{this, "Key File", file_key("The certificate's key, unless that file holds it")};
  Parameter<std::string> users_key_{this, "Users File", file_key("By default db/VESSEL/Users.txt")};
  Parameter<Names> wished_types_{this,
                                 "Transports",
                                 {.initial = split(usual_wishes),
                                  .about = "What the boats are asked for while someone looks",
                                  .change = Change::never,
                                  .holds = Holds::message_names}};
  kit::ChartKeys chart_{this};
  kit::TagSheetKey sheet_{this};
  std::atomic<bool> is_busy_ = false;
  SubscriptionId everything_{};
  SubscriptionId wishes_{};
  Web* web_ = nullptr;
  std::filesystem::path users_file_;
  shore::Identity identity_;
  bool is_public_ = false;
  bool has_link_ = false;
  bool is_gathering_ = false;
  TimerId tick_{};
  std::shared_ptr<Memory> memory_;
  std::optional<shore::Station> station_;
  std::optional<StationKeeper> keeper_;
  std::map<shore::ViewerId, WebSocketPointer> sockets_;
  std::unique_ptr<Listener> server_;
};
LUTRA_TASK(Console, "Transports.Console",
           "The fleet in a browser, and its HTTP API, for operators and viewers who log in.");

}  // namespace
}  // namespace lutra
