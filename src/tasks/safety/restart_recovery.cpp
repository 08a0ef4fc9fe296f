#include "restart_recovery.hpp"

#include "imc/codec.hpp"
#include "imc/msg/abort.hpp"
#include "imc/msg/rearm.hpp"
#include "safety/checklist.hpp"
#include "storage/file.hpp"

namespace lutra {
namespace {

using safety::VoyageFiles;

constexpr Duration save_period = 10s;

// If only the supervisor has restarted, the boat is armed again within this time with no warning, since nobody can have
// reached it yet.
constexpr Duration unnoticed_time = 5s;

bool arms_after_restart(const Config& config) {
  const std::string text = config.value("Supervisors.Vehicle", "Arm After Restart");
  bool arms = text.empty();
  // A bad value is the supervisor's to report.
  if (!text.empty()) storage::attempt([&] { arms = parse_value<bool>(text); });
  return arms;
}

}  // namespace

RestartRecovery::RestartRecovery(Task* task, safety::WayHome& way, safety::PlanResumer& mission)
    : task_{*task}, way_{way}, mission_{mission}, may_rearm_{arms_after_restart(task->vessel().config)} {
  task->subscribe<imc::Abort>([this](const auto&, const imc::Message& message) {
    if (message.header.destination == task_.vessel().id) abort();
  });
}

void RestartRecovery::start() {
  task_.offload(
      [files = VoyageFiles{task_.vessel().db_folder}] {
        std::pair<safety::Voyage, Names> read;
        read.first = files.read(read.second);
        return read;
      },
      [this](std::pair<safety::Voyage, Names> read) {
        for (const std::string& problem : read.second) task_.log_warning("{}", problem);
        stored_ = std::move(read.first);
      });
}

// A home from the key needs no saving before the launch.
bool RestartRecovery::has_voyage() const {
  return is_restored_ && (way_.track() != nullptr || way_.kind() == safety::HomeKind::sent);
}

void RestartRecovery::stop() {
  if (has_voyage()) save();
}

void RestartRecovery::abort() {
  aborted_at_ = task_.now();
  is_armed_ = is_warning_ = false;
  rearming_.reset();
  mission_.forget();
  write([](const VoyageFiles& files) { files.forget_arming(); });
  if (has_voyage()) save();
}

void RestartRecovery::follow(std::optional<Position> boat, bool is_armed) {
  const Instant now = task_.now();
  if (const imc::GpsFix* fix = fix_.get()) clock_.hear(*fix, now);
  if (!was_armed_at_start_) was_armed_at_start_ = is_armed;
  if (boat && !located_at_) located_at_ = now;
  // After an Abort the boat counts as disarmed until a newer HelmState has come, since the supervisor may hang.
  if (aborted_at_ && is_restored_ && helm_ && now - *aborted_at_ > helm_lifetime) aborted_at_.reset();
  if (aborted_at_) is_armed = false;

  if (stored_ && boat && (clock_.time_s(now) || now - *located_at_ > unnoticed_time)) restore(*boat);
  if (!is_restored_) return;
  if (is_armed_ && !is_armed && may_rearm_) rearming_.emplace(clock_.time_s(now).value_or(0));
  if (std::exchange(is_armed_, is_armed) != is_armed) next_save_ = now;
  if (is_armed) {
    armed_at_ = now;
    rearming_.reset();
    is_warning_ = false;
    const bool is_thruster_test = plan_ && plan_->plan_id == safety::thruster_test_plan;
    if (boat && !is_thruster_test) way_.launch(*boat);
  }
  if (rearming_) rearm(boat);
  if (has_voyage() && ((is_armed && now >= next_save_) || way_.home() != saved_home_)) save();
}

void RestartRecovery::note_mission() {
  if (saved_home_ && saved_mission_ != std::tuple{mission_.has_mission(), mission_.names(), mission_.standby()})
    save_bookmark();
}

void RestartRecovery::restore(Position boat) {
  const safety::Voyage voyage = *std::exchange(stored_, std::nullopt);
  const bool is_same_run = *was_armed_at_start_;
  is_restored_ = true;
  if (!voyage.track.empty() && (is_same_run || voyage.goes_on(boat, clock_.time_s(task_.now())))) {
    way_.restore(voyage.track, voyage.home_kind);
    place_before_ = voyage.track.back();
  }
  if (aborted_at_) return;
  if (is_same_run) return mission_.restore(voyage.bookmark, boat, task_.now());
  if (!voyage.is_armed) return;
  if (!may_rearm_) return stay_disarmed("`Arm After Restart` is false");
  if (voyage.track.empty()) return stay_disarmed("its home is lost");
  if (!voyage.armed_at_s || !place_before_) return stay_disarmed("that may be long ago, or far from here");
  rearming_.emplace(*voyage.armed_at_s);
  if (mission_.running() == nullptr) mission_.restore(voyage.bookmark, boat, task_.now());
}

void RestartRecovery::rearm(std::optional<Position> boat) {
  using Verdict = safety::Rearming::Verdict;
  const Instant now = task_.now();
  if (armed_at_ != Instant{} && now - armed_at_ < unnoticed_time)
    return task_.publish(imc::Rearm{"the supervisor has restarted"});
  const auto range_m = boat && way_.home() ? std::optional{distance_m(*boat, *way_.home())} : std::nullopt;
  const Verdict verdict = rearming_->judge(clock_.time_s(now), range_m, now);
  if (verdict == Verdict::too_late) return stay_disarmed("that was over five minutes ago");
  if (verdict == Verdict::too_near) return stay_disarmed("it is at home");
  if (verdict == Verdict::arm) task_.publish(imc::Rearm{"the boat was armed at sea before its restart"});
  if (verdict == Verdict::warn && !std::exchange(is_warning_, true))
    task_.log_warning("the boat will arm itself in 10 s, as it was before its restart; Abort prevents that");
}

void RestartRecovery::stay_disarmed(std::string_view why) {
  task_.log_warning("the boat was armed before its restart, but stays disarmed: {}", why);
  rearming_.reset();
  is_warning_ = false;
  if (mission_.running() == nullptr) mission_.forget();
  write([](const VoyageFiles& files) { files.forget_arming(); });
}

void RestartRecovery::save() {
  const auto time_s = clock_.time_s(task_.now());
  next_save_ = task_.now() + (time_s ? save_period : 1s);
  const Position home = *way_.home();
  if (std::exchange(saved_home_, home) != home) write([home](const VoyageFiles& files) { files.write_home(home); });
  if (!time_s) return;
  const auto track = way_.track() != nullptr ? way_.track()->corners() : std::vector{home};
  const bool has_moved = track.size() != saved_track_.size() || track.front() != saved_track_.front() ||
                         distance_m(track.back(), saved_track_.back()) > 1;
  if (has_moved || !is_armed_ || saved_kind_ != way_.kind()) {
    saved_track_ = track;
    saved_kind_ = way_.kind();
    write([track, kind = way_.kind(), time_s](const VoyageFiles& files) { files.write_track(track, kind, *time_s); });
  }
  save_bookmark();
  if (is_armed_ && helm_) write([time_s](const VoyageFiles& files) { files.write_arming(*time_s); });
}

void RestartRecovery::save_bookmark() {
  const auto bookmark = mission_.bookmark();
  saved_mission_ = {mission_.has_mission(), mission_.names(), mission_.standby()};
  write([bookmark, saved = saved_bookmark_](const VoyageFiles& files) {
    Bytes payload = bookmark ? imc::encode_payload(*bookmark) : Bytes{};
    if (payload != *saved) files.write_bookmark(bookmark);
    *saved = std::move(payload);
  });
}

void RestartRecovery::write(std::function<void(const VoyageFiles&)> work) {
  if (!task_.can_offload()) return;
  task_.try_offload([work = std::move(work), files = VoyageFiles{task_.vessel().db_folder}] { work(files); },
                    [this](const std::optional<std::string>& problem) {
                      if (problem && told_problems_.insert(*problem).second)
                        task_.log_warning("the voyage is not saved: {}", *problem);
                    });
}

}  // namespace lutra
