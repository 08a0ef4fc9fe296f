#include "runtime/task_meter.hpp"

#include <algorithm>
#include <utility>

#include "imc/command_ids.hpp"
#include "imc/msg/cpu_usage.hpp"
#include "imc/msg/entity_state.hpp"
#include "imc/packet_size.hpp"

namespace lutra {
namespace {

constexpr std::size_t max_flows = 512;

// Every task sends these two types. Counting them for each sender would fill most of the table.
bool is_sent_by_all(const imc::Message& message) {
  return message.body.type() == &imc::EntityState::message_type || message.body.type() == &imc::CpuUsage::message_type;
}

// A block of the commands' ids counts as one system, so that those ids do not fill the table.
imc::SystemId system_of(const imc::Message& message) {
  if (message.origin.is_local()) return imc::no_system;
  const imc::SystemId source = message.header.source;
  return imc::is_command_id(source) ? source & 0xFF00 : source;
}

// Another system's labels are not known here.
imc::EntityId publisher_of(const imc::Message& message) {
  return !message.origin.is_local() || is_sent_by_all(message) ? imc::no_entity : message.header.source_entity;
}

}  // namespace

TaskMeter::Flows::Flow* TaskMeter::Flows::find(const imc::Message& message, imc::EntityId entity) {
  const imc::SystemId system = system_of(message);
  const std::uint64_t key = std::uint64_t{system} << 24 | std::uint64_t{entity} << 16 | message.body.id();
  if (last_found_ < keys_.size() && keys_[last_found_] == key) return &flows_[last_found_];
  last_found_ = std::ranges::find(keys_, key) - keys_.begin();
  if (last_found_ < keys_.size()) return &flows_[last_found_];
  if (keys_.size() == max_flows) return nullptr;
  keys_.push_back(key);
  flows_.push_back(
      {{system, entity, message.body.id()}, imc::has_fixed_size(message.body) ? imc::packet_size(message.body) : 0});
  return &flows_.back();
}

void TaskMeter::Flows::count(const imc::Message& message, imc::EntityId entity, const double* arrival_s) {
  Flow* flow = find(message, entity);
  if (flow == nullptr) return;
  ++flow->sample.count;
  flow->sample.bytes += flow->fixed_bytes > 0 ? flow->fixed_bytes : imc::packet_size(message.body);
  const double stamp_s = message.header.time_s;
  if (!std::isfinite(stamp_s)) return;
  const double last_s = std::exchange(flow->last_stamp_s, stamp_s);
  if (last_s > 0 && stamp_s >= last_s) flow->sample.period_s.add(stamp_s - last_s);
  if (arrival_s != nullptr) flow->sample.age_s.add(*arrival_s - stamp_s);
}

void TaskMeter::Flows::count_lost(const imc::Message& message, imc::EntityId entity) {
  if (Flow* flow = find(message, entity)) ++flow->sample.lost;
}

void TaskMeter::Flows::take(std::vector<health::FlowSample>& samples) {
  samples.clear();
  for (Flow& flow : flows_)
    samples.push_back(std::exchange(flow.sample, {flow.sample.system, flow.sample.entity, flow.sample.type}));
}

void TaskMeter::count_published(std::span<const imc::Message> messages) {
  const std::scoped_lock lock{mutex_};
  for (const imc::Message& message : messages) {
    if (message.origin.is_local() && !is_sent_by_all(message))
      published_.count(message, publisher_of(message), nullptr);
  }
}

void TaskMeter::count_received(std::span<const QueuedMessage> queue, double wall_time_s) {
  const std::scoped_lock lock{mutex_};
  queue_depth_ = std::max(queue_depth_, queue.size());
  const std::byte* last_body = nullptr;
  for (const QueuedMessage& queued : queue) {
    // A task may have several subscriptions to one type.
    const bool is_repeat = std::exchange(last_body, queued.message.body.data()) == queued.message.body.data();
    if (!is_repeat && !queued.subscription->belongs_to_runtime)
      received_.count(queued.message, publisher_of(queued.message), &wall_time_s);
  }
}

void TaskMeter::count_lost(const imc::Message& message) {
  const std::scoped_lock lock{mutex_};
  ++drops_;
  received_.count_lost(message, publisher_of(message));
}

void TaskMeter::count_lost_events(std::size_t count) {
  const std::scoped_lock lock{mutex_};
  drops_ += count;
}

void TaskMeter::count_step(Duration time) {
  const std::scoped_lock lock{mutex_};
  busy_ += time;
  longest_step_ = std::max(longest_step_, time);
}

void TaskMeter::set_cpu_clock(std::function<Duration()> clock) {
  const std::scoped_lock lock{mutex_};
  cpu_clock_ = std::move(clock);
}

void TaskMeter::take(health::TaskSample& sample) {
  const std::scoped_lock lock{mutex_};
  sample.total_cpu_s = cpu_clock_ ? to_seconds(cpu_clock_()) : NAN;
  sample.busy_s = to_seconds(std::exchange(busy_, {}));
  sample.longest_step_s = to_seconds(std::exchange(longest_step_, {}));
  sample.queue_depth = std::exchange(queue_depth_, 0);
  sample.drops = std::exchange(drops_, 0);
  published_.take(sample.published);
  if (sample.takes_received) received_.take(sample.received);
}

}  // namespace lutra
