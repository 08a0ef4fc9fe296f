#include "imc/msg/checklist_control.hpp"
#include "imc/msg/clearance.hpp"
#include "imc/msg/clock_quality.hpp"
#include "imc/msg/failsafe_state.hpp"
#include "imc/msg/heartbeat.hpp"
#include "imc/msg/link_state.hpp"
#include "imc/msg/operator_present.hpp"
#include "imc/msg/plan_block.hpp"
#include "imc/positions.hpp"
#include "runtime/host_port.hpp"
#include "storage/file.hpp"
#include "thruster_trial.hpp"

namespace lutra {
namespace {

using State = health::Checklist::State;

struct Result {
  bool passes = false;
  std::string detail;
};

class Preflight final : public Task {
public:
  explicit Preflight(Context& context) : Task{context} {
    subscribe<imc::ChecklistControl>([this](const imc::ChecklistControl& control, const imc::Message& message) {
      if (message.header.destination != vessel().id) return;
      const auto problem = storage::attempt([&] { obey(control, message); });
      check();
      imc::Checklist list = list_.message(now());
      list.error = problem.value_or("");
      reply(message.header, std::move(list));
    });
    subscribe<imc::OperatorPresent>([this](const auto&) { console_until_ = now() + 10s; }, {.unhurried = true});
    subscribe<imc::Heartbeat>(
        [this](const auto&, const imc::Message& message) {
          // IMC gives consoles the ids from 0x4000 to 0x5FFF.
          if (!message.origin.is_local() && (message.header.source & 0xE000) == 0x4000) console_until_ = now() + 10s;
        },
        {.from = From::anyone, .keep = Keep::latest, .unhurried = true});
    subscribe<imc::LinkState>(
        [this](const imc::LinkState& link) {
          if (link.role == imc::LinkState::Role::operator_) links_[link.name] = link.path;
        },
        {.unhurried = true});
    every(1s, [this] { check(); });
  }

  void on_start() override {
    list_.word_lifetime = from_seconds(3600 * valid_h_);
    check();
    for (const std::string& item : *manual_items_) list_.add_manual(item);
    check();
  }

private:
  void obey(const imc::ChecklistControl& control, const imc::Message& message) {
    using Op = imc::ChecklistControl::Op;
    constexpr std::size_t longest_note = 300;
    if (control.op == Op::query) return;
    if (message.origin.role != imc::Role::operator_) throw InputError{"only an operator may do that"};
    const std::string who = vessel().name_of(message.header.source);
    const std::string note = one_line(control.note.substr(0, longest_note));
    if (control.op == Op::confirm) log_info("{} confirms: {}", who, list_.confirm(control.item, who, now()));
    if (control.op == Op::override)
      log_warning("{} overrides the checklist, saying '{}': {}", who, note,
                  list_.override_failed(control.item, who, note, now()));
    if (control.op == Op::test_thrusters) {
      trial_.start();
      tested_until_ = now() + list_.word_lifetime;
    }
    if (control.op == Op::reset) {
      list_.forget_words();
      trial_.forget();
      is_launched_ = false;
    }
  }

  void check() {
    if (now() > tested_until_) trial_.forget();
    note("devices", check_devices());
    note("clock", check_clock());
    note("chart", check_chart());
    note("battery", check_battery());
    note("link", check_link());
    note("disk", check_disk());
    note("home", check_home());
    if (!contains(*skipped_, "thrusters")) list_.set("thrusters", trial_.state(), trial_.detail());

    // What falls below its mark at sea is the failsafes' business.
    const std::string hindrances = list_.hindrances(now());
    is_launched_ =
        trial_.is_armed() && (is_launched_ || (hindrances.empty() && trial_.helm().rank == imc::HelmRank::plan));
    const std::string reason = hindrances.empty() || is_launched_ ? "" : "the checklist is not passed: " + hindrances;
    if (std::exchange(told_reason_, reason) != reason) publish(imc::PlanBlock{reason});
    report_ok(is_launched_ ? "launched" : reason.empty() ? "ready" : reason);

    const imc::Checklist list = list_.message(now());
    std::vector<State> states;
    states.reserve(list.items.size());
    for (const imc::Any& item : list.items) states.push_back(item.as<imc::ChecklistItem>()->state);
    if (std::exchange(told_states_, states) != states) publish(list);
  }

  void note(const std::string& name, Result result) {
    if (!contains(*skipped_, name))
      list_.set(name, result.passes ? State::passed : State::failed, std::move(result.detail));
  }

  Result check_devices() const {
    Names troubles;
    Names unheard = devices_;
    health_.each([&](const std::string& label, const imc::EntityState& state) {
      if (std::erase(unheard, label) > 0 && state.state != Health::normal)
        troubles.push_back(label + ": " + state.description);
    });
    for (const std::string& label : unheard) troubles.push_back(label + " is silent");
    return {troubles.empty(), troubles.empty() ? join(*devices_) : join(troubles, "; ")};
  }

  Result check_clock() const {
    const imc::ClockQuality* clock = clock_.latest();
    if (clock == nullptr || clock->source == imc::ClockQuality::Source::none) return {false, "nothing keeps it"};
    return {clock->error_bound <= clock_error_s_, fmt::format("within {:.3g} ms of UTC", 1000 * clock->error_bound)};
  }

  Result check_chart() const {
    const imc::Clearance* clearance = clearance_.latest();
    if (clearance == nullptr) return {false, "none is loaded that covers the boat's position"};
    return {clearance->value > 0, fmt::format("{:.0f} m {} safe water", std::abs(clearance->value),
                                              clearance->value > 0 ? "inside" : "outside")};
  }

  Result check_battery() const {
    if (fuel_.latest() == nullptr) return {false, "its charge is not known"};
    return {fuel_.latest()->value >= least_charge_percent_,
            fmt::format("{:.0f} %, of at least {:.0f} %", fuel_.latest()->value, *least_charge_percent_)};
  }

  Result check_link() const {
    for (const auto& [peer, path] : links_) {
      if (!path.empty()) return {true, fmt::format("{} by {}", peer, path)};
    }
    if (!links_.empty()) return {false, "no link to " + links_.begin()->first};
    return {now() < console_until_, now() < console_until_ ? "a console is heard" : "no console is heard"};
  }

  Result check_disk() const {
    const auto disk = port<Host>().disk_space(vessel().log_folder);
    if (!disk) return {false, "its room is not known"};
    const double free_mib = static_cast<double>(disk->free_bytes) / (1 << 20);
    return {free_mib >= least_free_mib_,
            fmt::format("{:.0f} MiB free, of at least {:.0f} MiB", free_mib, *least_free_mib_)};
  }

  Result check_home() const {
    const imc::FailsafeState* failsafes = failsafes_.latest();
    if (failsafes == nullptr) return {false, "Supervisors.Failsafes does not run"};
    if (estimate_.latest() == nullptr) return {false, "the boat's position is not known"};
    const Position boat = imc::position_of(*estimate_.latest());
    if (failsafes->has_home != imc::Boolean::true_) return {true, "it will be here, at " + format_position(boat)};
    const Position home{failsafes->home_lat, failsafes->home_lon};
    return {distance_m(boat, home) <= home_range_m_,
            fmt::format("{}, {:.0f} m away", format_position(home), distance_m(boat, home))};
  }

  static void check_skipped(const Names& names) {
    const Names known{"devices", "clock", "chart", "battery", "link", "disk", "home", "thrusters"};
    for (const std::string& name : names) {
      if (!contains(known, name)) throw InputError{"'{}' is none of {}", name, join(known)};
    }
  }

  Parameter<Names> devices_{this,
                            "Devices",
                            {.initial = {"GPS", "Navigation", "Torqeedo", "Hydrophone"},
                             .about = "The entities that must be well",
                             .change = Change::never,
                             .holds = Holds::entity_labels,
                             .per_profile = true}};
  Parameter<double> clock_error_s_{
      this, "Clock Error", {.initial = 0.01, .unit = "s", .about = "The most that the clock may be off", .min = 0}};
  Parameter<double> least_charge_percent_{
      this,
      "Least Charge",
      {.initial = 50, .unit = "%", .about = "At launch", .min = 0, .max = 100, .for_operators = true}};
  Parameter<double> least_free_mib_{
      this, "Least Free Disk", {.initial = 1000, .unit = "MiB", .about = "For the logs", .min = 0}};
  Parameter<double> home_range_m_{
      this,
      "Home Range",
      {.initial = 2000, .unit = "m", .about = "A home that is farther off is taken for a mistake", .min = 0}};
  Parameter<Names> manual_items_{this,
                                 "Manual Items",
                                 {.initial = {"waves under 0.5 m", "hatches closed", "propellers clear"},
                                  .about = "What the operator must confirm",
                                  .change = Change::never}};
  Parameter<Names> skipped_{
      this,
      "Skipped Checks",
      {.about = "Those of the boat's own that do not apply to it", .change = Change::never, .check = check_skipped}};
  Parameter<double> valid_h_{this,
                             "Valid For",
                             {.initial = 12,
                              .unit = "h",
                              .about = "How long a confirmation, an override or the thruster test counts",
                              .min = 0.01,
                              .max = 1000,
                              .change = Change::never}};
  ThrusterTrial trial_{this};
  Readings<imc::EntityState> health_{this, 3s};
  Readings<imc::ClockQuality> clock_{this, 15s};
  Readings<imc::Clearance> clearance_{this, 3s};
  Readings<imc::FuelLevel> fuel_{this, 10s};
  Readings<imc::FailsafeState> failsafes_{this, 15s};
  Readings<imc::EstimatedState> estimate_{this, 3s};
  health::Checklist list_;
  std::map<std::string, std::string> links_;
  Instant console_until_;
  Instant tested_until_;
  bool is_launched_ = false;
  std::optional<std::string> told_reason_;
  std::vector<State> told_states_;
};
LUTRA_TASK(Preflight, "Supervisors.Preflight",
           "The checklist before launch. Until it is passed or overridden, only teleoperation and failsafes start.");

}  // namespace
}  // namespace lutra
