#include <deque>

#include "imc/msg/estimated_state.hpp"
#include "imc/msg/failsafe_alarm.hpp"
#include "imc/msg/failsafe_state.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/link_state.hpp"
#include "imc/msg/plan_block.hpp"
#include "imc/msg/zones_control.hpp"
#include "imc/positions.hpp"
#include "kit/chart_keys.hpp"
#include "routing/zone_check.hpp"
#include "runtime/latest.hpp"
#include "safety/voyage_files.hpp"
#include "storage/file.hpp"
#include "zones/zone_courier.hpp"
#include "zones/zone_file.hpp"
#include "zones/zone_message.hpp"
#include "zones/zone_store.hpp"

namespace lutra {
namespace {

constexpr const char* loss_text = "the zones are lost; send them again";

class ZoneKeeper final : public Task {
public:
  explicit ZoneKeeper(Context& context) : Task{context} {
    subscribe<imc::ZonesControl>([this](const imc::ZonesControl& order, const imc::Message& message) {
      if (order.type == Type::request && message.header.destination == vessel().id) hear(message);
    });
    if (passes_on_) {
      subscribe<imc::ZonesState>(
          [this](const imc::ZonesState& state, const imc::Message& message) {
            if (message.header.source != vessel().id) courier_.hear(message.header.source, state, now());
            pass_on();
          },
          {.from = From::anyone});
    }
    // A station that has just come within reach may have newer zones, and learns from the state that they are needed.
    subscribe_batched<imc::LinkState>([this](const imc::LinkState& link) {
      const bool is_up = link.role == imc::LinkState::Role::operator_ && !link.path.empty();
      if (!std::exchange(stations_in_reach_[link.peer], is_up) && is_up) after(1s, [this] { tell_state(); });
    });
    // The first position may show that the zones are far off, before any plan can start.
    first_position_ = subscribe({imc::EstimatedState::message_id}, [this](const imc::Message&) {
      if (!own_position()) return;
      retarget(first_position_, {});
      tell_state();
    });
    every(20s, [this] { tell_state(); });
  }

  void on_start() override {
    report_boot("loading the zones");
    offload([file = file(), configured = configured_] { return zones::load_sent_zones(file, configured); },
            [this](const zones::StoredZones& stored) { load(stored); });
  }

private:
  using Type = imc::ZonesControl::Type;

  struct Verdict {
    std::optional<std::string> refusal;
    std::optional<std::string> unsaved;
    kit::ChartKeys::Planner planner;
  };

  std::filesystem::path file() const { return vessel().db_folder / zones::stored_file_name; }

  void load(const zones::StoredZones& stored) {
    is_loaded_ = true;
    if (stored.has_new_configuration && stored.sent)
      log_warning("the configured zones have changed, and replace those that were sent; added zones are kept");
    if (!stored.loss.empty()) log_warning("{}", stored.loss);
    note_loss(!stored.loss.empty());
    put_in_force(stored.sent.value_or(zones::SentZones{configured_}));
    if (!orders_.empty()) check_next();
  }

  // Without its zones the boat cannot know where it may go, and no plan may say otherwise.
  void note_loss(bool is_lost) {
    using Action = imc::FailsafeAlarm::Action;
    if (std::exchange(is_lost_, is_lost) == is_lost) return;
    publish(imc::FailsafeAlarm{"Lost Zones", is_lost ? Action::hold : Action::off, is_lost ? loss_text : ""});
  }

  void put_in_force(zones::SentZones sent) {
    in_force_ = std::move(sent);
    refused_at_s_ = 0;
    refusal_.clear();
    publish(zones::to_message(in_force_.zones, in_force_.sent_at_s, in_force_.author));
    tell_state();
    pass_on();
  }

  void hear(const imc::Message& order) {
    constexpr std::size_t most_waiting = 8;
    if (order.origin.role != imc::Role::operator_) return answer(order, "only an operator may change the zones");
    if (orders_.size() == most_waiting) return answer(order, "too many zones are waiting to be checked");
    orders_.push_back(order);
    if (is_loaded_ && orders_.size() == 1) check_next();
  }

  void answer(const imc::Message& order, const std::optional<std::string>& refusal) {
    reply(order.header, imc::ZonesControl{refusal ? Type::failure : Type::success,
                                          order.body.as<imc::ZonesControl>()->request_id,
                                          {},
                                          refusal.value_or("")});
  }

  // Zones with no time come from an operator here, and must be later than any that a boat has.
  zones::SentZones sent_in(const imc::Message& order) const {
    const auto* given = order.body.as<imc::ZonesControl>()->zones.as<imc::Zones>();
    if (given == nullptr) throw InputError{"the order holds no zones"};
    const double next_s = std::max(wall_time_s(), std::max(in_force_.sent_at_s, courier_.latest_s()) + 1.0);
    const auto sent_at_s =
        given->sent_at != 0 ? given->sent_at : static_cast<std::uint32_t>(std::min<double>(next_s, UINT32_MAX));
    if (sent_at_s < in_force_.sent_at_s) throw InputError{"{} has newer zones", vessel().name};
    return zones::SentZones::of(zones::from_message(*given), sent_at_s,
                                given->author.empty() ? vessel().name_of(order.header.source) : given->author,
                                configured_);
  }

  void check_next() {
    zones::SentZones sent;
    const auto flaw = storage::attempt([&] { sent = sent_in(orders_.front()); });
    const bool is_repeated = sent.sent_at_s == in_force_.sent_at_s && sent.zones == in_force_.zones;
    offload(
        [flaw, is_repeated, sent, boats = homecomings(), make = chart_.planner_maker(), rules = chart_.rules(),
         has_own = own_home().has_value(), file = file()]() mutable {
          Verdict verdict{flaw};
          if (flaw || is_repeated) return verdict;
          verdict.refusal = storage::attempt([&] {
            if (sent.zones.empty()) return;
            // A boat whose chart cannot be read does not sail, and should have its zones when it can.
            const bool has_failed = storage::attempt([&] { verdict.planner = make(sent.zones); }).has_value();
            if (has_failed)
              verdict.planner =
                  std::make_shared<routing::RoutePlanner>(routing::RoutePlanner::in_open_sea(sent.zones, rules));
            Names ignored;
            if (has_own && !verdict.planner->has_chart())
              boats.front().track = safety::VoyageFiles{file.parent_path()}.read(ignored).track;
            if (const auto refusal = routing::check_zones(*verdict.planner, boats))
              throw InputError{"{}", refusal->text};
          });
          if (!verdict.refusal) verdict.unsaved = storage::attempt([&] { zones::write_sent_zones(file, sent); });
          return verdict;
        },
        [this, sent, is_repeated](const Verdict& verdict) {
          if (verdict.refusal || !is_repeated) conclude(sent, verdict);
          answer(orders_.front(), verdict.refusal);
          orders_.pop_front();
          if (!orders_.empty()) check_next();
        },
        200ms);
  }

  void conclude(const zones::SentZones& sent, const Verdict& verdict) {
    if (verdict.refusal) {
      if (std::exchange(refusal_, *verdict.refusal) != *verdict.refusal)
        log_warning("new zones are refused: {}", refusal_);
      refused_at_s_ = sent.sent_at_s;
      return tell_state();
    }
    log_info("new zones from {}: {}", sent.author, sent.zones.summary());
    unsaved_ = verdict.unsaved;
    if (unsaved_) log_warning("the zones hold, but are not saved: {}", *unsaved_);
    // The other tasks share this planner, if it still exists when they ask for theirs.
    after(10s, [planner = verdict.planner] {});
    note_loss(false);
    put_in_force(sent);
  }

  std::optional<Position> own_home() const {
    if (!failsafes_ || failsafes_->has_home != imc::Boolean::true_) return std::nullopt;
    return Position{failsafes_->home_lat, failsafes_->home_lon};
  }

  std::optional<Position> own_position() const {
    const bool is_known = estimate_ && imc::position_of(*estimate_).is_valid();
    return is_known ? std::optional{imc::position_of(*estimate_)} : std::nullopt;
  }

  std::optional<Position> armed_position() const {
    return helm_ && helm_->rank != imc::HelmRank::disarmed ? own_position() : std::nullopt;
  }

  // This boat first. A boat that has long been silent is left out, and checks the zones itself when it gets them.
  std::vector<routing::Homecoming> homecomings() const {
    const auto place = [](Position position) {
      return position.is_valid() && position != Position{} ? std::optional{position} : std::nullopt;
    };
    std::vector<routing::Homecoming> boats;
    if (const auto home = own_home()) boats.push_back({vessel().name, *home, armed_position()});
    // A disarmed boat may be armed where it lies, or anywhere else.
    if (own_home() && !armed_position()) boats.push_back({vessel().name, *own_home(), own_position()});
    for (const auto& [id, boat] : courier_.boats()) {
      const auto home = place({boat.state.home_lat, boat.state.home_lon});
      const auto position = place({boat.state.lat, boat.state.lon});
      if (home && now() - boat.heard_at < (position ? 24h : 10min))
        boats.push_back({vessel().name_of(id), *home, position});
    }
    return boats;
  }

  void pass_on() {
    for (const imc::SystemId boat : courier_.take_due(in_force_.sent_at_s, now())) {
      publish(imc::ZonesControl{.request_id = static_cast<std::uint16_t>(in_force_.sent_at_s),
                                .zones = zones::to_message(in_force_.zones, in_force_.sent_at_s, in_force_.author)},
              {.to = boat, .role = imc::Role::operator_});
    }
  }

  void tell_state() {
    if (!is_loaded_) return;
    const Position home = own_home().value_or(Position{});
    const Position boat = armed_position().value_or(Position{});
    publish(imc::ZonesState{in_force_.zones.digest(), in_force_.sent_at_s, refused_at_s_, refusal_,
                            static_cast<float>(home.lat_rad), static_cast<float>(home.lon_rad),
                            static_cast<float>(boat.lat_rad), static_cast<float>(boat.lon_rad)});
    // Nothing has checked the zones of a file, and with swapped coordinates they would guard nothing.
    const auto stray =
        own_position() ? routing::check_nearness(in_force_.zones, *own_position(), "the boat") : std::nullopt;
    const std::string block = is_lost_ ? loss_text : stray ? stray->text : "";
    if (std::exchange(block_, block) != block) publish(imc::PlanBlock{block});
    if (is_lost_) return report_error("{}", loss_text);
    if (stray) return report_fault("{}", stray->text);
    if (unsaved_) return report_fault("the zones are not saved: {}", *unsaved_);
    if (own_home() && !in_force_.zones.empty()) {
      const zones::ZoneMap map{in_force_.zones, {home}};
      if (const auto barring = map.barring({chart::Point{}}, 0); !barring.empty())
        return report_fault("home is {}", zones::describe_breach(*barring.front()));
    }
    report_ok(in_force_.zones.summary());
  }

  Parameter<std::string> file_key_{
      this,
      "Zones",
      {.about = "A file with the operating area and the keep-out zones; empty means none", .lookup = Lookup::general}};
  Parameter<bool> passes_on_{
      this,
      "Pass On",
      {.about = "Sends its zones to the boats that it hears, as a station does", .change = Change::never}};
  kit::ChartKeys chart_{this};
  const zones::Zones configured_ = zones::configured_zones(vessel().config);
  Latest<imc::FailsafeState> failsafes_{this};
  Latest<imc::HelmState> helm_{this};
  Latest<imc::EstimatedState> estimate_{this};

  zones::SentZones in_force_;
  zones::ZoneCourier courier_;
  std::deque<imc::Message> orders_;  // The first is being checked.
  std::map<imc::SystemId, bool> stations_in_reach_;
  SubscriptionId first_position_{};
  std::uint32_t refused_at_s_ = 0;
  std::string refusal_;
  std::string block_;
  std::optional<std::string> unsaved_;
  bool is_loaded_ = false;
  bool is_lost_ = false;
};
LUTRA_TASK(ZoneKeeper, "Supervisors.Zones",
           "Checks and stores the operating area and the keep-out zones. On a station it passes them on to the boats.");

}  // namespace
}  // namespace lutra
