#include "hearing_watch.hpp"

#include <utility>

#include "hunt/hunt_terms.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/hunt_state.hpp"
#include "imc/msg/rpm.hpp"
#include "imc/msg/tbr_sensor.hpp"
#include "imc/positions.hpp"

namespace lutra {

HearingWatch::HearingWatch(Task* task, const study::TagSheet& sheet, std::function<void()> on_learnt)
    : task_{*task}, on_learnt_{std::move(on_learnt)} {
  learner_.trials.given_intervals = [this, &sheet](const study::Tag& tag) -> tracking::Intervals {
    const study::TagRow* row = sheet.find(tag);
    if (row != nullptr && row->longest_interval_s > 0) return {row->shortest_interval_s, row->longest_interval_s};
    return {0, ordered_interval_s(tag)};
  };
  own_boat_ = task_.subscribe_batched({}, [this](const imc::Message& message) { note(message); },
                                      {.from = From::own, .keep = Keep::latest});
  task_.subscribe<imc::HuntState>([this](const imc::HuntState&) { wake(); }, {.from = From::own});
  task_.subscribe<imc::TBRSensor>(
      [this](const imc::TBRSensor& sensor) {
        receiver_spoke_at_ = task_.now();
        learner_.hear_noise(task_.wall_time_s(), sensor.avg_noise_level);
      },
      {.from = From::own});
  task_.subscribe<imc::HearingRange>(
      [this](const imc::HearingRange& report, const imc::Message& message) {
        if (message.header.source != task_.vessel().id)
          learner_.hear(report, message.header.source, task_.wall_time_s());
      },
      {.from = From::anyone});
}

void HearingWatch::configure(double initial_range_m, double tag_speed_mps) {
  learner_.trials.speed_mps = tag_speed_mps;
  if (std::exchange(learner_.initial_range_m, initial_range_m) == initial_range_m || !told_) return;
  tells_at_ = {};
  learn();
}

void HearingWatch::hear(const tracking::Detection& detection) {
  constexpr double worst_clock_s = 1;
  const bool is_own = detection.vessel == task_.vessel().id;
  // Another boat's wrong time would look like a ping that this one missed.
  if (!is_own && detection.clock_error_s > worst_clock_s) return;
  if (std::abs(task_.wall_time_s() - detection.time_s) > 600) return;
  if (is_own) receiver_spoke_at_ = task_.now();
  learner_.trials.hear(study::tag_of(detection.heard), detection.time_s, detection.position(), is_own);
  wake();
}

// The longest interval that the hunt goes by, if it is for that tag; or else zero.
double HearingWatch::ordered_interval_s(const study::Tag& tag) const {
  if (!order_ || (order_->hunt.as<imc::Hunt>() == nullptr && !hunt::is_census(order_->hunt))) return 0;
  const imc::Hunt terms = hunt::common_terms(order_->hunt);
  const bool is_sought = std::ranges::any_of(split(terms.tags, ", ;"), [&](const std::string& word) {
    const auto sought = study::to_tag(word);
    return sought && sought->means(tag);
  });
  return !is_sought ? 0 : terms.interval > 0 ? terms.interval : hunt::Defaults{}.interval_s;
}

void HearingWatch::wake() {
  sleeps_at_ = task_.now() + 10min;
  if (each_second_) return;
  task_.retarget(own_boat_, {imc::EstimatedState::message_id, imc::Rpm::message_id});
  each_second_ = task_.every(1s, [this] { listen(); });
  learns_at_ = task_.now() + 2s;
}

void HearingWatch::note(const imc::Message& message) {
  if (const auto* state = message.body.as<imc::EstimatedState>()) position_ = imc::position_of(*state);
  if (const auto* rpm = message.body.as<imc::Rpm>()) rpm_ = std::max<double>(rpm_.value_or(0), std::abs(rpm->value));
}

void HearingWatch::listen() {
  // A receiver may be set to send its sensor sentence only every ten minutes.
  const bool is_listening = receiver_spoke_at_ && task_.now() - *receiver_spoke_at_ < 11min;
  const auto position = std::exchange(position_, std::nullopt);
  const auto rpm = std::exchange(rpm_, std::nullopt);
  if (is_listening && position && rpm) learner_.listen(task_.wall_time_s(), *position, *rpm);
  if (task_.now() >= learns_at_) learn();
  if (task_.now() < sleeps_at_) return;
  task_.cancel(*std::exchange(each_second_, std::nullopt));
  task_.retarget(own_boat_, {});
}

void HearingWatch::learn() {
  constexpr double news = 0.05;
  learns_at_ = task_.now() + 20s;
  const imc::HearingRange known = learner_.update(task_.wall_time_s());
  if (told_ && task_.now() < tells_at_ && std::abs(std::log(known.range / told_->range)) < news &&
      std::abs(known.doubt - told_->doubt) < news)
    return;
  tells_at_ = task_.now() + 60s;
  told_ = known;
  task_.publish(known);
  on_learnt_();
}

}  // namespace lutra
