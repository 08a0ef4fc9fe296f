#include "imc/msg/link_rule.hpp"
#include "imc/msg/mesh_credit.hpp"
#include "imc/msg/mesh_packet.hpp"
#include "imc/msg/peer_release.hpp"
#include "imc/msg/save_link_rule.hpp"
#include "kit/damage_notice.hpp"
#include "link/kept_rules.hpp"
#include "link/traffic_log.hpp"
#include "link/wire.hpp"
#include "link_sockets.hpp"
#include "own_state.hpp"
#include "rule_orders.hpp"
#include "runtime/claim.hpp"
#include "runtime/detection_recorder.hpp"
#include "runtime/host_port.hpp"

namespace lutra {
namespace {

constexpr std::string_view usual_offer =
    "CensusCall, CensusFinding, CensusStop, "
    "AisInfo, BoatTrack, Clearance, ClockQuality, CompressedImage, CpuUsage, Current, DesiredHeading, DesiredSpeed, "
    "Distance, "
    "EntityState, EstimatedState, FollowRefState, FuelLevel, GpsFix, Heartbeat, HelmState, HuntOrder, HuntState, "
    "HuntTarget, LogBookEntry, LoggingControl, MeshHealing, MeshStatus, OperationalLimits, PathControlState, "
    "PlanControlState, "
    "PlanStatistics, ZonesState, "
    "Checklist, ConnectionStatistics, FailsafeState, HealthSummary, HomePosition, RuleFiring, Statistics, "
    "OperatorPresent, PowerChannelState, ReliefState, "
    "RemoteSensorInfo, Rpm, SetThrusterActuation, SoundSpeed, StateReport, StorageUsage, TBRFishTag, TBRSensor, "
    "HearingRange, TagDescription, TBRTiming, Temperature, TrackingSettings, VehicleState, Voltage";

link::Types as_set(const std::vector<std::uint16_t>& types) { return {types.begin(), types.end()}; }

class Link final : public Task {
public:
  explicit Link(Context& context) : Task{context}, peers_{link::read_peers(vessel().config)} {
    // What other tasks publish as they stop must still reach the spool.
    context.set_stop_phase(StopPhase::last);
    std::erase_if(peers_, [&](const link::PeerSettings& peer) { return peer.id == vessel().id; });
    subscribe<imc::LinkStatus>([this](const imc::LinkStatus& query, const imc::Message& message) {
      if (query.op == imc::LinkStatus::Op::query && is_for_us(message))
        reply(message.header, node_ ? node_->status(query.peer) : imc::LinkStatus{imc::LinkStatus::Op::report});
    });
    subscribe<imc::LinkRule>([this](const imc::LinkRule& rule, const imc::Message& message) {
      if (rule.op == imc::LinkRule::Op::set && is_for_us(message)) rule_orders_.hear({message, rule});
    });
    subscribe<imc::SaveLinkRule>([this](const imc::SaveLinkRule& rule, const imc::Message& message) {
      if (is_for_us(message))
        rule_orders_.hear({message, {imc::LinkRule::Op::set, rule.peer, rule.type, rule.rule}, true});
    });
    if (peers_.empty()) return;
    claim(*this, resource::udp_port(own_port(), interfaces_), port_);
    claim(*this, resource::tcp_port(own_port(), interfaces_), port_);
    own_state_.emplace(this);
    outgoing_ = subscribe({}, [this](const imc::Message& message) { act([&] { node_->offer(message); }); },
                          {.from = From::anyone, .keep = Keep::queue, .capacity = 4096, .replies = true});
    every(1s, [this] { tick(); });
    every(5s, [this] { read_keys_and_write_traffic(); });
    every(report_period_s_, [this] { report_in_turn(); });
    subscribe<imc::MeshPacket>([this](const auto& packet, const imc::Message& message) { take(packet, message); },
                               {.capacity = 1024});
    subscribe<imc::MeshCredit>(
        [this](const imc::MeshCredit& credit) { act([&] { node_->hear_mesh_credit(credit.bytes, credit.gateway); }); });
  }

  void on_start() override {
    if (peers_.empty()) return report_ok("no peer is configured");
    const auto secure_random = [this](std::size_t count) { return port<Host>().secure_random(count); };
    spool_ = std::make_shared<link::Spool>(spool_file(), spool_limit_,
                                           link::Reader{secure_random(8)}.fixed<std::uint64_t>());
    node_.emplace(link::Node::Settings{vessel().id, entity(), as_set(message_ids(offered_)), relays_,
                                       as_set(message_ids(relayed_)), link::fleet_ids(vessel().config), peers_},
                  link::Node::Hooks{[this](link::Wire wire, ByteView frame) { sockets_->transmit(wire, frame); },
                                    secure_random, [this](const imc::Message& message) { forward(message); },
                                    [this](const link::Node::Crossing& crossing) { note(crossing); },
                                    [this] { return wall_time_s(); }, outlet(),
                                    [this](link::Wire wire, ByteView frame, int priority) {
                                      publish(imc::MeshPacket{imc::MeshPacket::Op::send,
                                                              wire.mesh_node(),
                                                              static_cast<std::uint8_t>(priority),
                                                              {frame.begin(), frame.end()}},
                                              {.to = wire.mesh_gateway()});
                                    }},
                  now());
    sockets_.emplace(*this, *node_, Binding{own_port(), 1, interfaces_}, [this](const auto& action) { act(action); });
    if (own_port() != 0) log_info("listening on port {}", own_port());
    rule_orders_.load();
    read_keys_and_write_traffic();
    tick();
    for (const link::PeerSettings& peer : peers_) {
      if (std::ranges::count(peer.dials, link::Carrier::mesh, &link::Dial::carrier) > 0)
        report_turn_ = random().uniform(0.1, 0.9);
    }
    if (report_turn_ > 0) report_in_turn();
  }

  void on_stop() override {
    if (!node_) return;
    node_->give_up();
    offload([spool = spool_, work = node_->spooler().last_work()] { spool->carry_out(work); }, [] {});
    write_traffic();
  }

private:
  int own_port() const {
    const auto calls_us = [](const link::PeerSettings& peer) { return peer.dials.empty(); };
    return port_ == 0 && std::ranges::any_of(peers_, calls_us) ? link::usual_port : *port_;
  }

  std::filesystem::path spool_file() const { return vessel().db_folder / "Link.db"; }

  bool is_for_us(const imc::Message& message) const {
    return !imc::is_one_system(message.header.destination) || message.header.destination == vessel().id;
  }

  // Each node reports at its own random point in the period, since nodes that started together would otherwise collide
  // in the mesh.
  void report_in_turn() {
    after(from_seconds(report_turn_ * report_period_s_), [this] {
      if (const auto state = own_state_->fresh()) act([&] { node_->report(*state); });
    });
  }

  void take(const imc::MeshPacket& packet, const imc::Message& message) {
    const bool is_own = message.origin.is_local() && message.header.destination == imc::no_system;
    const bool is_gateways = message.origin.is_authenticated && message.header.destination == vessel().id;
    if (packet.op != imc::MeshPacket::Op::received || (!is_own && !is_gateways)) return;
    act([&] {
      node_->receive(packet.data, link::Wire::by_mesh(packet.node, is_own ? imc::no_system : message.header.source));
    });
  }

  void act(const std::function<void()>& action) {
    node_->set_time(now());
    action();
    if (auto work = node_->spooler().next_work(now())) {
      offload([spool = spool_, work = *std::move(work)] { return spool->carry_out(work); },
              [this](const link::Spool::Result& result) {
                damage_.tell(spool_file(), result.damage);
                act([&] { node_->finish_spool_work(result); });
              });
    }
    // A timer is used because what this handler has published is not on the bus until it returns.
    if (node_->spooler().await_logging()) after({}, [this] { await_logging(); });
    if (node_->next_poll() >= poll_at_) return;
    cancel(poll_timer_);
    poll_at_ = node_->next_poll();
    poll_timer_ = after(std::max(poll_at_ - now(), Duration{}), [this] {
      poll_at_ = Instant::max();
      act([&] { node_->poll(); });
      follow_needs();
    });
  }

  void await_logging() {
    port<DetectionRecorder>().when_written(callback<>([this] { act([&] { node_->spooler().finish_logging(); }); }));
  }

  void follow_needs() {
    if (std::exchange(wants_seen_, node_->wants_heard()) == node_->wants_heard()) return;
    retarget(outgoing_, node_->needed_types());
    tell_releases();
  }

  void tell_releases() {
    for (std::size_t place = 0; place < peers_.size(); ++place) {
      const imc::SystemId peer = peers_[place].id;
      const bool is_first = node_->runs_first_release(place);
      if (is_first && first_releases_.insert(peer).second) log_info("{} runs release 0.1", peers_[place].name);
      if (is_first || first_releases_.erase(peer) > 0)
        publish(imc::PeerRelease{peer, is_first ? imc::Boolean::true_ : imc::Boolean::false_});
    }
  }

  void tick() {
    act([&] { node_->set_wanted(as_set(context().wanted_from_others())); });
    follow_needs();
    tell_releases();
    sockets_->maintain();
    // Only the first trouble is reported, so those that lose data come first.
    Names troubles;
    if (!node_->spooler().problem().empty()) troubles.push_back("nothing is spooled: " + node_->spooler().problem());
    if (node_->spooler().lost() > 0)
      troubles.push_back(fmt::format("{} messages were lost from a full spool", node_->spooler().lost()));
    if (!damage_.text().empty()) troubles.push_back(damage_.text());
    if (!rule_orders_.problem().empty()) troubles.push_back(rule_orders_.problem());
    troubles.insert(troubles.end(), key_problems_.begin(), key_problems_.end());
    Names down;
    for (std::size_t place = 0; place < peers_.size(); ++place) {
      const imc::LinkState state = node_->state(place);
      if (state.path.empty()) down.push_back(state.name);
      publish(state);
      publish(node_->carrier(place));
    }
    const std::string links = down.empty() ? "every peer is in touch" : "no link to " + join(down).substr(0, 200);
    troubles.empty() ? report_ok(links) : report_fault("{}", troubles.front());
  }

  // Keys are read again and again, so that they can be rotated under way.
  void read_keys_and_write_traffic() {
    if (std::exchange(is_reading_keys_, true)) return;
    write_traffic();
    std::vector<std::filesystem::path> files;
    for (const link::PeerSettings& peer : peers_) {
      const bool is_named = !peer.key_file.empty() && !vessel().is_confined;
      files.push_back(is_named ? peer.key_file : link::usual_key_file(vessel().db_folder, peer.name));
    }
    offload([files, peers = peers_] { return link::read_key_files(peers, files); },
            [this](const std::vector<link::KeyFile>& found) {
              is_reading_keys_ = false;
              key_problems_.clear();
              for (std::size_t place = 0; place < found.size(); ++place) {
                if (!found[place].problem.empty()) key_problems_.push_back(found[place].problem);
                if (!found[place].keys.empty()) act([&] { node_->set_keys(place, found[place].keys); });
              }
            });
  }

  void note(const link::Node::Crossing& crossing) {
    constexpr std::size_t most_unwritten_bytes = 4 << 20;
    if (traffic_mib_ > 0 && traffic_.size() < most_unwritten_bytes)
      traffic_ += link::traffic_line(wall_time_s(), crossing);
  }

  // A full disk is the logger's to report.
  void write_traffic() {
    if (traffic_.empty()) return;
    try_offload(
        [folder = vessel().log_folder, lines = std::exchange(traffic_, {}),
         most = static_cast<std::uint64_t>(traffic_mib_ * (1 << 20))] { link::write_traffic(folder, lines, most); });
  }

  std::string override_rule(const std::string& peer, std::uint16_t type, const std::string& words) {
    std::string rule;
    act([&] { rule = node_->override_rule(peer, type, words); });
    return rule;
  }

  Parameter<int> port_{this,
                       "Port",
                       {.about = "UDP and TCP. 0 means 6010 if a peer has no Address, and else that it only calls",
                        .min = 0,
                        .max = 65535,
                        .change = Change::never}};
  Parameter<Names> interfaces_{
      this,
      "Interfaces",
      {.about = "The only ones that it uses; empty means all", .change = Change::never, .per_profile = true}};
  Parameter<Names> offered_{
      this,
      "Transports",
      {.initial = split(usual_offer),
       .about = "The types that peers may subscribe to; what is addressed to one crosses regardless",
       .change = Change::never,
       .holds = Holds::message_names}};
  Parameter<bool> relays_{
      this,
      "Relay",
      {.about = "Passes messages between its peers, and from its consoles to them, as a shore station does",
       .change = Change::never}};
  Parameter<Names> relayed_{
      this,
      "Relayed Types",
      {.initial = split("AisInfo, BoatTrack, CensusCall, CensusFinding, CensusStop, HearingRange, "
                        "HuntOrder, HuntState, ReliefState, RemoteSensorInfo, StateReport, TBRFishTag, TBRTiming"),
       .about = "What one peer may then subscribe to of the others'",
       .change = Change::never,
       .holds = Holds::message_names}};
  Parameter<double> report_period_s_{
      this,
      "State Report Period",
      {.initial = 10, .unit = "s", .about = "Time between compact state reports", .min = 0.2, .for_operators = true}};
  Parameter<int> spool_limit_{this,
                              "Spool Limit",
                              {.initial = 500000,
                               .about = "Most messages on disk for each peer; then the oldest go",
                               .min = 100,
                               .change = Change::never}};
  Parameter<double> traffic_mib_{
      this,
      "Traffic Log Size",
      {.initial = 20, .unit = "MiB", .about = "Of link-traffic.csv, and of the one before it; 0 keeps none", .min = 0}};
  std::vector<link::PeerSettings> peers_;
  std::optional<OwnState> own_state_;
  SubscriptionId outgoing_{};
  std::shared_ptr<link::Spool> spool_;
  std::optional<link::Node> node_;
  std::optional<LinkSockets> sockets_;
  std::optional<std::uint64_t> wants_seen_;
  std::set<imc::SystemId> first_releases_;
  TimerId poll_timer_{};
  Instant poll_at_ = Instant::max();
  double report_turn_ = 0;
  bool is_reading_keys_ = false;
  Names key_problems_;
  kit::DamageNotice damage_{this, [] {}};  // The next tick reports it.
  RuleOrders rule_orders_{this, peers_, damage_, std::bind_front(&Link::override_rule, this)};
  std::string traffic_;
};
LUTRA_TASK(Link, "Transports.Link",
           "The encrypted, scheduled link to each `[Link Peer NAME]`: urgent first, and nothing precious lost.");

}  // namespace
}  // namespace lutra
