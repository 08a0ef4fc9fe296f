#include "calibration/trial_log.hpp"

#include <set>
#include <utility>

#include "calibration/refusal.hpp"
#include "config/ini_reader.hpp"
#include "imc/codec.hpp"
#include "imc/msg/current.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/euler_angles.hpp"
#include "imc/msg/fuel_level.hpp"
#include "imc/msg/gps_fix.hpp"
#include "imc/msg/plan_progress.hpp"
#include "imc/msg/plan_specification.hpp"
#include "imc/msg/rpm.hpp"
#include "imc/msg/set_thruster_actuation.hpp"
#include "imc/msg/simulated_state.hpp"
#include "imc/msg/voltage.hpp"
#include "logs/log_reader.hpp"
#include "logs/name_book.hpp"
#include "mission/sea_trial.hpp"

namespace lutra::calibration {
namespace {

namespace fs = std::filesystem;

constexpr double shortest_step_s = 0.04;
constexpr double longest_step_s = 1.2;
constexpr auto max_samples = static_cast<std::size_t>(max_trial_hours * 3600 * 10);

// The last value of a reading.
template <class T>
struct Held {
  T value{};
  std::optional<double> heard_s;

  bool is_fresh(double time_s, double lifetime_s) const { return heard_s && std::abs(time_s - *heard_s) <= lifetime_s; }
};

// Turns one boat's messages into samples.
class Sampler {
public:
  TrialLog log;

  void hear(const imc::Message& message) {
    const double time_s = message.header.time_s;
    const imc::EntityId entity = message.header.source_entity;
    const imc::Any& body = message.body;
    if (const auto* state = body.as<imc::EstimatedState>()) sample(*state, time_s);
    if (const auto* fix = body.as<imc::GpsFix>()) hear_fix(*fix, time_s);
    if (body.as<imc::EulerAngles>() != nullptr) compass_ = {true, time_s};
    if (const auto* order = body.as<imc::SetThrusterActuation>(); order != nullptr && order->id < orders_.size())
      orders_.at(order->id) = {order->value, time_s};
    if (const auto* rpm = body.as<imc::Rpm>()) motors_[entity] = {static_cast<double>(rpm->value), time_s};
    if (const auto* voltage = body.as<imc::Voltage>()) supplies_[entity].volts = {voltage->value, time_s};
    if (const auto* current = body.as<imc::Current>()) supplies_[entity].amperes = {current->value, time_s};
    if (body.as<imc::FuelLevel>() != nullptr) supplies_[entity].has_charge = true;
    if (const auto* progress = body.as<imc::PlanProgress>()) hear_progress(*progress);
  }

  std::string missing() const {
    if (!orders_[0].heard_s || !orders_[1].heard_s) return "orders to two thrusters (SetThrusterActuation)";
    if (!ground_.heard_s) return "GNSS fix with a speed and a course (GpsFix)";
    if (!compass_.heard_s) return "heading from a compass (EulerAngles)";
    return "estimate of navigation (EstimatedState) while the sensors worked";
  }

private:
  // The board's rails have a voltage and a current too. Only a battery pack also has a charge.
  struct Supply {
    Held<double> volts;
    Held<double> amperes;
    bool has_charge = false;
  };

  void hear_fix(const imc::GpsFix& fix, double time_s) {
    using Valid = imc::GpsFix::Validity;
    constexpr unsigned needed = Valid::valid_pos | Valid::valid_sog | Valid::valid_cog;
    if ((fix.validity & needed) == needed) ground_ = {NorthEast::polar(fix.sog, fix.cog), time_s};
  }

  void hear_progress(const imc::PlanProgress& progress) {
    if (progress.plan_id != mission::sea_trial_name) return;
    log.has_trial = true;
    const std::string step = printable(progress.step_id);
    log.cut_off = progress.ending == imc::EndingCause::done ? ""
                  : progress.ending == imc::EndingCause::none
                      ? fmt::format("its log ends at the step '{}'", step)
                      : fmt::format("it ended at the step '{}': {}", step, printable(progress.reason));
  }

  std::optional<std::array<double, 2>> rpm_at(double time_s) const {
    constexpr double lifetime_s = 2;
    std::vector<double> fresh;
    for (const auto& [entity, rpm] : motors_) {
      if (rpm.is_fresh(time_s, lifetime_s)) fresh.push_back(rpm.value);
    }
    return fresh.size() == 2 ? std::optional{std::array{fresh[0], fresh[1]}} : std::nullopt;
  }

  std::optional<double> power_at(double time_s) {
    constexpr double lifetime_s = 3;
    double sum_w = 0;
    std::size_t count = 0;
    for (const auto& [entity, supply] : supplies_) {
      if (!supply.has_charge || !supply.volts.is_fresh(time_s, lifetime_s) ||
          !supply.amperes.is_fresh(time_s, lifetime_s) || !std::isfinite(supply.volts.value + supply.amperes.value))
        continue;
      sum_w += supply.volts.value * supply.amperes.value;
      log.pack_v = supply.volts.value;
      ++count;
    }
    if (count > log.pack_count) {
      // Each sum so far has lacked a pack.
      for (Sample& earlier : log.samples) earlier.power_w.reset();
      log.pack_count = count;
    }
    return count > 0 && count == log.pack_count ? std::optional{sum_w} : std::nullopt;
  }

  void sample(const imc::EstimatedState& state, double time_s) {
    constexpr double lifetime_s = 1.5;
    const double step_s = time_s - sampled_s_.value_or(time_s);
    const bool is_whole =
        ground_.is_fresh(time_s, lifetime_s) && compass_.is_fresh(time_s, lifetime_s) &&
        orders_[0].is_fresh(time_s, lifetime_s) && orders_[1].is_fresh(time_s, lifetime_s) &&
        std::isfinite(state.psi + state.r + ground_.value.length() + orders_[0].value + orders_[1].value);
    if (!is_whole || (sampled_s_ && std::abs(step_s) < shortest_step_s) || log.samples.size() > max_samples) return;
    sampled_s_ = time_s;
    // A step of the clock looks like a gap, so no gap counts as more than this.
    constexpr double longest_gap_s = 60;
    const double before_s = log.samples.empty() ? 0 : log.samples.back().time_s;
    const auto power_w = power_at(time_s);
    log.samples.push_back({.time_s = before_s + std::min(std::abs(step_s), longest_gap_s),
                           .step_s = step_s > 0 && step_s <= longest_step_s ? step_s : 0,
                           .ground_mps = ground_.value,
                           .heading_rad = state.psi,
                           .turn_rate_radps = state.r,
                           .actuation = {orders_[0].value, orders_[1].value},
                           .rpm = rpm_at(time_s),
                           .power_w = power_w});
  }

  Held<NorthEast> ground_;
  Held<bool> compass_;
  std::array<Held<double>, 2> orders_;
  std::map<imc::EntityId, Held<double>> motors_;
  std::map<imc::EntityId, Supply> supplies_;
  std::optional<double> sampled_s_;
};

// Every boat whose own log, or whose trial, is among those given.
using BoatNames = std::map<imc::SystemId, std::string>;

void read_logged_config(const fs::path& file, TrialLog& log) {
  std::error_code ignored;
  if (!fs::exists(file, ignored)) return;
  try {
    read_ini_file(log.config, file);
  } catch (const InputError& error) {
    log.config = {};
    log.warnings.emplace_back(error.what());
  }
}

bool starts_trial(const imc::Frame& frame) {
  if (frame.id != imc::PlanSpecification::message_id) return false;
  const imc::Any body = imc::decode(frame).body;
  const auto* plan = body.as<imc::PlanSpecification>();
  return plan != nullptr && plan->plan_id == mission::sea_trial_name;
}

// A log also holds what its boat has heard from others. Its first message is the boat's own.
TrialLog read_one_log(const fs::path& file, BoatNames& boats) {
  logs::LogReader reader{file};
  logs::NameBook names;
  Sampler sampler;
  std::optional<imc::SystemId> owner;
  std::set<imc::SystemId> sailors;
  while (const auto frame = reader.next()) {
    if (!std::isfinite(frame->header.time_s)) continue;
    if (!owner) {
      owner = frame->header.source;
      sampler.log.start_time_s = frame->header.time_s;
    }
    names.learn(*frame);
    if (starts_trial(*frame)) sailors.insert(frame->header.source);
    if (frame->header.source != *owner) continue;
    if (frame->id == imc::SimulatedState::message_id) {
      sampler.log.is_simulated = true;
    } else {
      sampler.hear(imc::decode(*frame));
    }
  }
  sampler.log.missing = owner ? sampler.missing() : "message";
  TrialLog log = std::move(sampler.log);
  log.has_trial = log.has_trial || !sailors.empty();
  log.files = {file.string()};
  for (const std::string& warning : reader.warnings()) log.warnings.push_back(Place{file.string()}.describe(warning));
  if (!owner) return log;
  read_logged_config(file.parent_path() / "Config.ini", log);
  for (int entity = 0; entity < imc::no_entity; ++entity)
    log.entity_labels.push_back(names.entity(*owner, static_cast<imc::EntityId>(entity)));
  sailors.insert(*owner);
  for (const imc::SystemId sailor : sailors) {
    if (names.knows(sailor) || !boats.contains(sailor)) boats[sailor] = printable(names.system(sailor));
  }
  return log;
}

// The later log's configuration and ending count.
void append_log(TrialLog& whole, TrialLog later, double pause_s) {
  const double offset_s = whole.samples.empty() ? 0 : whole.samples.back().time_s + pause_s;
  for (Sample& sample : later.samples) {
    sample.time_s += offset_s;
    if (later.pack_count < whole.pack_count) sample.power_w.reset();
  }
  if (later.pack_count > whole.pack_count) {
    for (Sample& sample : whole.samples) sample.power_w.reset();
    whole.pack_count = later.pack_count;
    whole.pack_v = later.pack_v;
  }
  whole.samples.insert(whole.samples.end(), later.samples.begin(), later.samples.end());
  whole.files.push_back(later.files.front());
  whole.warnings.insert(whole.warnings.end(), later.warnings.begin(), later.warnings.end());
  whole.is_simulated = whole.is_simulated || later.is_simulated;
  whole.cut_off = later.cut_off;
  whole.config = std::move(later.config);
  whole.entity_labels = std::move(later.entity_labels);
}

TrialLog join_logs(std::vector<TrialLog> logs) {
  constexpr double longest_pause_s = 300;
  const auto end_of = [](const TrialLog& log) {
    return log.start_time_s + (log.samples.empty() ? 0 : log.samples.back().time_s);
  };
  std::ranges::stable_sort(logs, {}, &TrialLog::start_time_s);
  TrialLog whole = std::move(logs.front());
  double ended_s = end_of(whole);
  for (TrialLog& later : std::span{logs}.subspan(1)) {
    const double pause_s = later.start_time_s - std::exchange(ended_s, end_of(later));
    append_log(whole, std::move(later), std::min(std::abs(pause_s), longest_pause_s));
  }
  return whole;
}

// A log that is given twice, or with a copy, must not count as a second measurement.
bool is_copy_of(const TrialLog& one, const TrialLog& other) {
  return one.start_time_s == other.start_time_s && one.samples.size() == other.samples.size();
}

}  // namespace

TrialLog read_trial(const std::vector<fs::path>& paths) {
  std::vector<fs::path> files;
  for (const fs::path& path : paths) std::ranges::copy(logs::LogReader{path}.files(), std::back_inserter(files));
  BoatNames boats;
  std::vector<TrialLog> trials;
  std::vector<TrialLog> others;
  std::size_t trial_samples = 0;
  std::size_t other_samples = 0;
  const auto too_much = [] {
    return InputError{"the logs hold more than {} hours of sailing; give only those of the trial", max_trial_hours};
  };
  for (const fs::path& file : files) {
    TrialLog log = read_one_log(file, boats);
    if (boats.size() > 1) {
      throw Refusal{"the logs are of both {} and {}, whose hulls differ; give those of one boat", boats.begin()->second,
                    boats.rbegin()->second};
    }
    std::vector<TrialLog>& kept = log.has_trial ? trials : others;
    std::size_t& count = log.has_trial ? trial_samples : other_samples;
    if (std::ranges::any_of(kept, [&](const TrialLog& each) { return is_copy_of(each, log); })) continue;
    count += log.samples.size();
    if (count <= max_samples) kept.push_back(std::move(log));
    if (trial_samples > max_samples) throw too_much();
  }
  if (boats.empty()) throw InputError{Place{files.front().string()}, "it holds no IMC messages"};
  if (trials.empty() && other_samples > max_samples) throw too_much();
  std::vector<TrialLog>& used = trials.empty() ? others : trials;
  if (std::ranges::any_of(used, [&](const TrialLog& log) {
        return !log.samples.empty() && log.is_simulated != used.front().is_simulated && !used.front().samples.empty();
      }))
    throw Refusal{"some logs are of a simulated boat, and some are not; give only one kind"};
  TrialLog whole = join_logs(std::move(used));
  whole.boat = boats.begin()->second;
  return whole;
}

}  // namespace lutra::calibration
