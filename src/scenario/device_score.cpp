#include "scenario/device_score.hpp"

#include <utility>

#include "imc/msg/ais_info.hpp"
#include "imc/msg/distance.hpp"
#include "imc/msg/tbr_fish_tag.hpp"

namespace lutra::scenario {
namespace {

constexpr Duration watch_period = 10ms;
constexpr double right_stamp_ms = 1.5;

// The faults that must stop the thrust, and how long each may take to be noticed.
const std::map<std::string, Duration> time_outs{{DeviceScore::a_task, 500ms}, {"torqeedo", 1s}, {"gnss", 3s}};

}  // namespace

const Names& DeviceScore::figure_names() {
  static const Names names{"thrust_stop_s",
                           "thrust_faults",
                           "recover_s",
                           "detections",
                           "detections_lost",
                           "detections_cut_off",
                           "detections_unheard",
                           "detections_false",
                           "detections_trusted_share",
                           "hydrophone_clock_error_ms",
                           "watchdog_restarts"};
  return names;
}

std::vector<std::uint16_t> DeviceScore::types() {
  return {imc::TBRFishTag::message_id, imc::TBRTiming::message_id, imc::AisInfo::message_id, imc::Distance::message_id};
}

DeviceScore::DeviceScore(world::Scheduler& scheduler, world::Hardware hardware)
    : scheduler_{scheduler}, hardware_{std::move(hardware)} {
  hardware_.deck->strato_pi.on_heartbeat = [this] { recover("gpio"); };
  hardware_.deck->hydrophone.on_delivered = [this](const world::Hydrophone::Delivered& detection) {
    if (const bool is_running = static_cast<bool>(hardware_.deck->computer.wall_time_s); !is_running) {
      ++figures_["detections_unheard"];
      return;
    }
    constexpr std::size_t max_unpublished = 1024;
    if (unpublished_.size() == max_unpublished) unpublished_.pop_front();
    unpublished_.push_back(detection);
    ++delivered_;
    ledger.add({detection.stamp_ms, detection.tag, source}, scheduler_.elapsed());
  };
}

void DeviceScore::begin_fault(const std::string& device) {
  // If the device breaks again before it has recovered, the time so far counts as its recovery time.
  recover(device);
  is_faulty_[device] = true;
  if (!time_outs.contains(device) || !has_thrust()) return;
  ++figures_["thrust_faults"];
  watch_thrust(device, scheduler_.elapsed() + time_outs.at(device));
}

void DeviceScore::end_fault(const std::string& device) {
  if (!std::exchange(is_faulty_[device], false)) return;
  back_at_s_[device] = scheduler_.unix_time_s();
  if (time_outs.contains(device)) await_thrust(device);
}

void DeviceScore::watch_thrust(const std::string& device, Duration deadline) {
  if (!is_faulty_[device]) return;
  raise("thrust_stop_s", has_thrust() ? to_seconds(scheduler_.elapsed() + watch_period - deadline) : 0);
  // Once the stale thrust has gone, a failsafe or a guard may steer without the task or the fix.
  if (device != "torqeedo" && !has_thrust()) return;
  scheduler_.after(watch_period, [this, device, deadline] { watch_thrust(device, deadline); });
}

// Counts the device as recovered once thrust has lasted 1.5 s, which is longer than a stale queued order could cause.
void DeviceScore::await_thrust(const std::string& device) {
  if (!back_at_s_.contains(device)) return;
  const bool had_thrust = has_thrust();
  scheduler_.after(had_thrust ? Duration{1500ms} : watch_period,
                   [this, device, had_thrust] { had_thrust&& has_thrust() ? recover(device) : await_thrust(device); });
}

void DeviceScore::recover(const std::string& device, double since_s) {
  const auto back = back_at_s_.find(device);
  if (back == back_at_s_.end() || since_s < back->second) return;
  raise("recover_s", scheduler_.unix_time_s() - back->second);
  back_at_s_.erase(back);
}

void DeviceScore::hear(const imc::Message& message) {
  if (!message.origin.is_local()) return;
  if (const auto* timing = message.body.as<imc::TBRTiming>()) timing_ = *timing;
  if (const auto* tag = message.body.as<imc::TBRFishTag>())
    judge_detection(tag->trans_id, std::int64_t{tag->unix_timestamp} * 1000 + tag->millis);
  if (const auto* ship = message.body.as<imc::AisInfo>(); ship != nullptr && hardware_.deck->ais.has_heard(ship->mmsi))
    recover("ais");
  if (const auto* range = message.body.as<imc::Distance>();
      range != nullptr && std::abs(range->value - hardware_.deck->sounder.true_range_m()) < 1)
    recover("sounder");
}

void DeviceScore::judge_detection(std::uint32_t tag, std::int64_t stamp_ms) {
  const bool is_trusted = std::exchange(timing_, {}).trusted == imc::Boolean::true_;
  const auto truth = std::ranges::find_if(
      unpublished_, [&](const auto& delivered) { return delivered.tag == tag && delivered.stamp_ms == stamp_ms; });
  if (truth == unpublished_.end()) {
    if (is_trusted) ++figures_["detections_false"];
    return;
  }
  const double true_time_s = truth->true_time_s;
  unpublished_.erase(truth);
  ++published_;
  if (!is_trusted) return;
  ++trusted_;
  const double error_ms = std::abs(static_cast<double>(stamp_ms) - 1000 * true_time_s);
  raise("hydrophone_clock_error_ms", error_ms);
  if (error_ms > right_stamp_ms) return;
  recover("hydrophone", true_time_s);
  recover("pps", true_time_s);
}

void DeviceScore::raise(const std::string& figure, double value) {
  figures_[figure] = std::max(figures_[figure], value);
}

Figures DeviceScore::figures() const {
  Figures figures = figures_;
  figures["watchdog_restarts"] = hardware_.deck->power_cycles;
  for (const auto& [device, time_s] : back_at_s_)
    figures["recover_s"] = std::max(figures["recover_s"], scheduler_.unix_time_s() - time_s);
  if (delivered_ == 0) return figures;
  figures.merge(ledger.figures());
  figures.insert({{"detections", delivered_},
                  {"detections_trusted_share", trusted_ / delivered_},
                  {"detections_false", 0},
                  {"detections_unheard", 0}});
  return figures;
}

}  // namespace lutra::scenario
