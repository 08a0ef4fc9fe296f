#include "console_contact.hpp"
#include "imc/msg/checklist_control.hpp"
#include "imc/msg/checklist_word.hpp"
#include "imc/msg/link_state.hpp"
#include "imc/msg/plan_block.hpp"
#include "imc/msg/rearm.hpp"
#include "imc/positions.hpp"
#include "runtime/host_port.hpp"
#include "runtime/latest.hpp"
#include "safety/launch_checks.hpp"
#include "safety/outing.hpp"
#include "storage/file.hpp"
#include "thruster_trial.hpp"

namespace lutra {
namespace {

using Op = imc::ChecklistControl::Op;
using State = safety::Checklist::State;

class Preflight final : public Task {
public:
  explicit Preflight(Context& context) : Task{context} {
    subscribe<imc::ChecklistControl>(
        [this](const imc::ChecklistControl& control, const imc::Message& message) { answer(control, "", message); });
    subscribe<imc::ChecklistWord>([this](const imc::ChecklistWord& word, const imc::Message& message) {
      answer({word.kind == imc::ChecklistWord::Kind::override ? Op::override : Op::confirm, word.item, word.note},
             word.user, message);
    });
    listen_for_consoles(*this, [this] { console_until_ = now() + 10s; });
    // A boat that arms itself again after a restart at sea counts as launched.
    subscribe<imc::Rearm>([this](const auto&) { rearmed_until_ = now() + 5s; });
    every(1s, [this] { check(); });
  }

  void on_start() override {
    list_.sign_off_lifetime = from_seconds(3600 * valid_h_);
    check();
    for (const std::string& item : *manual_items_) list_.add_manual(item);
    check();
  }

private:
  void answer(const imc::ChecklistControl& control, const std::string& user, const imc::Message& message) {
    if (message.header.destination != vessel().id) return;
    const auto problem = storage::attempt([&] { obey(control, user, message); });
    check();
    imc::Checklist list = list_.message(now());
    list.error = problem.value_or("");
    reply(message.header, std::move(list));
  }

  void obey(const imc::ChecklistControl& control, const std::string& user, const imc::Message& message) {
    constexpr std::size_t longest_name = 64;
    constexpr std::size_t longest_note = 300;
    if (control.op == Op::query) return;
    if (message.origin.role != imc::Role::operator_) throw InputError{"only an operator may do that"};
    const std::string who =
        (user.empty() ? "" : one_line(user.substr(0, longest_name)) + " at ") + vessel().name_of(message.header.source);
    const std::string note = one_line(control.note.substr(0, longest_note));
    if (control.op == Op::confirm) log_info("{} confirms: {}", who, list_.confirm(control.item, who, now()));
    if (control.op == Op::override)
      log_warning("{} overrides the checklist, saying '{}': {}", who, note,
                  list_.override_failed(control.item, who, note, now()));
    if (control.op == Op::test_thrusters) {
      trial_.start();
      tested_until_ = now() + list_.sign_off_lifetime;
    }
    if (control.op == Op::reset) {
      list_.forget_sign_offs();
      trial_.forget();
      is_launched_ = false;
      outing_ = {};
    }
  }

  void check() {
    if (now() > tested_until_) trial_.forget();
    note("devices", safety::check_devices(devices_, entity_states()));
    note("clock", safety::check_clock(clock_.get(), clock_error_s_));
    note("chart", safety::check_chart(clearance_.get()));
    note("battery", safety::check_battery(fuel_.get(), least_charge_percent_));
    std::map<std::string, std::string> paths;
    for (const auto& link : links_.fresh()) {
      if (link.body.role == imc::LinkState::Role::operator_) paths[link.body.name] = link.body.path;
    }
    note("link", safety::check_link(paths, now() < console_until_));
    note("disk", safety::check_disk(free_mib(), least_free_mib_));
    note("home", safety::check_home(failsafes_.get(), estimate_.get(), home_range_m_));
    note_agreement(std::ranges::any_of(paths, [](auto& path) { return !path.second.empty(); }));
    if (!contains(*skipped_, "thrusters")) list_.set("thrusters", trial_.state(), trial_.detail());

    // After the launch, the checklist no longer blocks plans. Trouble at sea is left to the failsafes.
    std::string hindrances = list_.hindrances(now());
    follow_outing(!contains(split(hindrances), "agreement"));
    // A disagreement must not keep a boat at sea, also after an Abort has ended its launch.
    if (hindrances == "agreement" && outing_.is_out()) hindrances.clear();
    is_launched_ = trial_.is_armed() && (is_launched_ || now() < rearmed_until_ ||
                                         (hindrances.empty() && trial_.helm().rank == imc::HelmRank::plan));
    const std::string reason = hindrances.empty() || is_launched_ ? "" : "the checklist is not passed: " + hindrances;
    if (std::exchange(told_reason_, reason) != reason) publish(imc::PlanBlock{reason});
    report_ok(is_launched_ ? "launched" : reason.empty() ? "ready" : reason);

    const imc::Checklist list = list_.message(now());
    std::vector<State> states;
    states.reserve(list.items.size());
    for (const imc::Any& item : list.items) states.push_back(item.as<imc::ChecklistItem>()->state);
    if (std::exchange(told_states_, states) != states) publish(list);
  }

  void note(const std::string& name, safety::CheckResult result) {
    if (!contains(*skipped_, name))
      list_.set(name, result.passes ? State::passed : State::failed, std::move(result.detail));
  }

  // A boat without a station has no such item.
  void note_agreement(bool has_link_to_station) {
    const imc::Agreement* own = agreement_.get();
    if (own == nullptr) return;
    has_station_ = has_station_ || (!own->name.empty() && own->verdict != imc::Agreement::Verdict::alone);
    if (has_station_) note("agreement", safety::check_agreement(*own, has_link_to_station));
  }

  void follow_outing(bool is_cleared) {
    safety::Outing::Boat boat{
        .is_armed = trial_.is_armed(), .is_cleared = is_cleared, .has_rearmed = now() < rearmed_until_};
    if (estimate_) boat.position = imc::position_of(*estimate_);
    if (failsafes_ && failsafes_->has_home == imc::Boolean::true_)
      boat.home = Position{failsafes_->home_lat, failsafes_->home_lon};
    outing_.follow(boat, now(), list_.sign_off_lifetime);
  }

  std::map<std::string, const imc::EntityState*> entity_states() const {
    std::map<std::string, const imc::EntityState*> states;
    for (const auto& each : health_.fresh()) states[entities().label_of(each.header.source_entity)] = &each.body;
    return states;
  }

  std::optional<double> free_mib() const {
    const auto disk = port<Host>().disk_space(vessel().log_folder);
    return disk ? std::optional{static_cast<double>(disk->free_bytes) / (1 << 20)} : std::nullopt;
  }

  static void check_skipped(const Names& names) {
    const Names known{"devices", "clock", "chart", "battery", "link", "disk", "home", "agreement", "thrusters"};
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
  LatestEach<imc::EntityState> health_{this, 3s};
  Latest<imc::ClockQuality> clock_{this, 15s};
  Latest<imc::Clearance> clearance_{this, 3s};
  Latest<imc::FuelLevel> fuel_{this, 10s};
  Latest<imc::FailsafeState> failsafes_{this, 15s};
  Latest<imc::EstimatedState> estimate_{this, 3s};
  Latest<imc::Agreement> agreement_{this};
  safety::Checklist list_;
  safety::Outing outing_;
  LatestEach<imc::LinkState> links_{this};
  Instant console_until_;
  Instant tested_until_;
  Instant rearmed_until_;
  bool is_launched_ = false;
  bool has_station_ = false;
  std::optional<std::string> told_reason_;
  std::vector<State> told_states_;
};
LUTRA_TASK(Preflight, "Supervisors.Preflight",
           "The checklist before launch. Until it is passed or overridden, only teleoperation and failsafes start.");

}  // namespace
}  // namespace lutra
