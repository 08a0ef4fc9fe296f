#include "health/statistics.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "imc/msg/connection_statistics.hpp"
#include "imc/msg/link_queue.hpp"
#include "imc/msg/link_state.hpp"
#include "imc/msg/statistics.hpp"
#include "imc/schema.hpp"

namespace lutra::health {
namespace {

constexpr std::size_t max_subjects = 2000;
constexpr std::size_t max_fields = 2000;

std::string path_of(Scope scope, const Names& names) {
  return fmt::format("{}/{}", scope_names().at(static_cast<std::size_t>(scope)), join(names, "/"));
}

Statistics::Group group_of(Scope scope) {
  return scope >= Scope::publication ? Statistics::Group::flows : Statistics::Group::parts;
}

bool is_sent_again(const imc::LinkQueue& queue) {
  const Names words = split(queue.rule);
  return contains(words, "reliable") || contains(words, "ordered") || contains(words, "spool");
}

}  // namespace

const Names& scope_names() {
  static const Names names{"host", "process", "task", "publication", "connection"};
  return names;
}

const Names& quantity_names() {
  static const Names names = [] {
    Names all;
    for (const imc::NamedValue& value : imc::Statistic::message_type.field("quantity")->values)
      all.push_back(to_lower(value.name));
    return all;
  }();
  return names;
}

Statistics::Subject* Statistics::find(Scope scope, Names names, const std::string& task) {
  std::pair key{scope, std::move(names)};
  if (const auto found = by_name_.find(key); found != by_name_.end()) return found->second;
  if (subjects_.size() == max_subjects) return nullptr;
  opened_at_.try_emplace(group_of(scope), now_, now_);
  subjects_.push_back({scope, key.second, task, static_cast<std::uint16_t>(subjects_.size())});
  return by_name_[std::move(key)] = &subjects_.back();
}

Statistics::Entry& Statistics::entry(Subject& subject, Quantity quantity) {
  const auto found = std::ranges::find(subject.quantities, static_cast<char>(quantity));
  if (found != subject.quantities.end()) return subject.entries[found - subject.quantities.begin()];
  subject.quantities += static_cast<char>(quantity);
  const std::string& name = quantity_names().at(static_cast<std::size_t>(quantity));
  series_.push_back({fmt::format("{}/{}", path_of(subject.scope, subject.names), name), subject.task});
  subject.entries.reserve(subject.entries.size() + 1);  // Avoids spare capacity, since there are many subjects.
  return subject.entries.emplace_back(Entry{quantity, &series_.back()});
}

void Statistics::add(Subject* subject, Quantity quantity, const Moments& values) {
  if (subject == nullptr || values.is_empty()) return;
  Entry& found = entry(*subject, quantity);
  found.window.add(values);
  found.series->latest = values;
  found.series->sampled_at = now_;
}

void Statistics::add(Subject* subject, Quantity quantity, std::optional<double> value) {
  if (value && std::isfinite(*value)) add(subject, quantity, Moments::of(*value));
}

void Statistics::add_rate(Subject* subject, Quantity quantity, std::optional<double> total, double factor) {
  if (subject == nullptr || !total || !std::isfinite(*total)) return;
  const auto before = std::exchange(entry(*subject, quantity).counted, std::pair{now_, *total});
  // A counter that has fallen was reset with its device, and gives no rate this time.
  if (before && *total >= before->second)
    add(subject, quantity, factor * (*total - before->second) / to_seconds(now_ - before->first));
}

void Statistics::take_cores(const std::vector<HostSample::Core>& cores) {
  HostSample::Core all;
  for (const HostSample::Core& core : cores) {
    const auto [known, is_new] = cores_.try_emplace(core.name, core);
    const HostSample::Core before = std::exchange(known->second, core);
    if (is_new || core.total_s <= before.total_s) continue;
    all.busy_s += core.busy_s - before.busy_s;
    all.total_s += core.total_s - before.total_s;
    add(find(Scope::host, {"core " + core.name}), Quantity::cpu_percent,
        100 * (core.busy_s - before.busy_s) / (core.total_s - before.total_s));
  }
  if (all.total_s > 0) add(find(Scope::host, {"cpu"}), Quantity::cpu_percent, 100 * all.busy_s / all.total_s);
}

void Statistics::take(const HostSample& host, Instant now) {
  now_ = now;
  Subject* cpu = find(Scope::host, {"cpu"});
  take_cores(host.cores);
  add(cpu, Quantity::temperature_c, host.temperature_c);
  if (host.throttling) {
    // The Raspberry Pi's four low bits give the present state: under-voltage, capped clock, throttling, and the soft
    // temperature limit.
    add(cpu, Quantity::under_voltage, (*host.throttling & 1) != 0 ? 1 : 0);
    add(cpu, Quantity::throttled, (*host.throttling & 0xE) != 0 ? 1 : 0);
  }
  if (host.gpu_percent) add(find(Scope::host, {"gpu"}), Quantity::busy_percent, host.gpu_percent);
  if (host.memory_used_mib && host.memory_total_mib) {
    Subject* memory = find(Scope::host, {"memory"});
    add(memory, Quantity::memory_mib, host.memory_used_mib);
    add(memory, Quantity::memory_percent, 100 * *host.memory_used_mib / *host.memory_total_mib);
  }
  add(find(Scope::host, {"logs"}), Quantity::free_mib, host.free_disk_mib);
  for (const HostSample::Interface& interface : host.interfaces) {
    Subject* subject = find(Scope::host, {"net " + interface.name});
    add_rate(subject, Quantity::received_bytes_per_s, interface.received_bytes);
    add_rate(subject, Quantity::sent_bytes_per_s, interface.sent_bytes);
    add_rate(subject, Quantity::errors_per_s, interface.errors);
  }
  for (const HostSample::Disk& disk : host.disks) {
    Subject* subject = find(Scope::host, {"disk " + disk.name});
    add_rate(subject, Quantity::read_bytes_per_s, disk.read_bytes);
    add_rate(subject, Quantity::written_bytes_per_s, disk.written_bytes);
    add_rate(subject, Quantity::busy_percent, disk.busy_s, 100);
  }
  Subject* process = find(Scope::process, {"lutra"});
  add_rate(process, Quantity::cpu_percent, host.process_cpu_s, 100);
  add(process, Quantity::memory_mib, host.process_memory_mib);
  add_rate(process, Quantity::read_bytes_per_s, host.process_read_bytes);
  add_rate(process, Quantity::written_bytes_per_s, host.process_written_bytes);
}

void Statistics::take(const std::vector<TaskSample>& tasks, Instant now) {
  now_ = now;
  const auto before = std::exchange(tasks_sampled_at_, now);
  if (!before || now <= *before) return;
  const double span_s = to_seconds(now - *before);
  tasks_.resize(tasks.size());
  for (std::size_t place = 0; place < tasks.size(); ++place) {
    const TaskSample& task = tasks[place];
    TaskSubjects& subjects = tasks_[place];
    if (subjects.own == nullptr) subjects.own = find(Scope::task, {task.label}, task.label);
    const bool has_failed = std::exchange(subjects.restarts, task.total_restarts) != task.total_restarts;
    add_rate(subjects.own, Quantity::cpu_percent, task.total_cpu_s, 100);
    add(subjects.own, Quantity::busy_percent, 100 * task.busy_s / span_s);
    add(subjects.own, Quantity::longest_step_s, task.longest_step_s);
    add(subjects.own, Quantity::silence_s, task.silence_s);
    add(subjects.own, Quantity::queue_depth, static_cast<double>(task.queue_depth));
    add(subjects.own, Quantity::drops_per_s, static_cast<double>(task.drops) / span_s);
    add(subjects.own, Quantity::restarts, static_cast<double>(task.total_restarts));
    add(subjects.own, Quantity::down, has_failed || task.state == TaskState::failed ? 1 : 0);
  }
  // The flows are added after all tasks, so that they cannot fill the table before every task is in it.
  for (std::size_t place = 0; place < tasks.size(); ++place) {
    take_flows(tasks[place].published, tasks_[place].published, {}, span_s);
    tasks_[place].received_span_s += span_s;
    if (!tasks[place].takes_received) continue;
    take_flows(tasks[place].received, tasks_[place].received, tasks[place].label,
               std::exchange(tasks_[place].received_span_s, 0));
  }
}

void Statistics::take_flows(const std::vector<FlowSample>& flows, std::vector<Subject*>& subjects,
                            const std::string& subscriber, double span_s) {
  for (std::size_t place = 0; place < flows.size(); ++place) {
    const FlowSample& flow = flows[place];
    if (place == subjects.size()) {
      const auto [publisher, task] = namer_(flow);
      const std::string type = imc::Schema::built_in().name_of(flow.type);
      subjects.push_back(subscriber.empty() ? find(Scope::publication, {publisher, type}, task)
                                            : find(Scope::connection, {publisher, type, subscriber}, subscriber));
    }
    Subject* subject = subjects[place];
    add(subject, Quantity::rate_hz, flow.count / span_s);
    add(subject, Quantity::bytes_per_s, static_cast<double>(flow.bytes) / span_s);
    add(subject, Quantity::period_s, flow.period_s);
    add(subject, Quantity::age_s, flow.age_s);
    if (!subscriber.empty() && flow.count + flow.lost > 0)
      add(subject, Quantity::loss_percent, 100.0 * flow.lost / (flow.count + flow.lost));
  }
}

void Statistics::take(const imc::LinkStatus& status, Instant now) {
  now_ = now;
  for (const imc::Any& peer_row : status.peers) {
    const auto* peer = peer_row.as<imc::LinkState>();
    for (const imc::Any& row : status.queues) {
      const auto* queue = row.as<imc::LinkQueue>();
      if (peer == nullptr || queue == nullptr || queue->peer != peer->peer) continue;
      const std::pair<double, double> counts{queue->sent, 1.0 * queue->dropped + queue->expired + queue->failed};
      Subject* subject =
          counts.first + counts.second > 0 ? find(Scope::connection, {"*", queue->type, peer->name}) : nullptr;
      if (subject == nullptr) continue;
      add_rate(subject, Quantity::rate_hz, counts.first);
      const auto before = std::exchange(link_counts_[subject], counts);
      const double sent = counts.first - before.first;
      const double lost = counts.second - before.second;
      const double lost_on_air = is_sent_again(*queue) ? 0 : sent * peer->loss / 100;
      if (sent >= 0 && lost >= 0) add(subject, Quantity::loss_percent, 100 * (lost + lost_on_air) / (sent + lost));
    }
  }
}

void Statistics::take_field(const std::string& path, const std::string& task, double value) {
  if (!fields_.contains(path)) {
    if (fields_.size() == max_fields) return;
    fields_[path].first = &series_.emplace_back(Series{path, task});
  }
  if (std::isfinite(value)) fields_.at(path).second.add(value);
}

void Statistics::end_sample(Instant now) {
  for (auto& [path, field] : fields_) {
    if (field.second.is_empty()) continue;
    field.first->latest = std::exchange(field.second, {});
    field.first->sampled_at = now;
  }
}

std::vector<imc::Any> Statistics::messages(Group group, double window_s,
                                           const std::function<Moments(const Entry&)>& of) const {
  std::vector<imc::Any> all;
  const auto window = static_cast<float>(window_s);
  for (const Subject& subject : subjects_) {
    if (group_of(subject.scope) != group) continue;
    std::vector<imc::Any> values;
    bool is_quiet = false;
    for (const Entry& each : subject.entries) {
      const Moments moments = of(each);
      if (moments.is_empty()) continue;
      is_quiet = (is_quiet || each.quantity == Quantity::rate_hz) && moments.maximum() == 0;
      values.emplace_back(imc::Statistic{each.quantity, static_cast<float>(moments.mean()),
                                         static_cast<float>(moments.deviation()),
                                         static_cast<float>(moments.maximum())});
    }
    if (values.empty() || is_quiet) continue;
    const Names& names = subject.names;
    if (group == Group::parts) {
      all.emplace_back(imc::Statistics{subject.index, static_cast<imc::Statistics::Scope>(subject.scope), names[0],
                                       window, std::move(values)});
    } else {
      all.emplace_back(imc::ConnectionStatistics{subject.index, names[0], names[1], names.size() > 2 ? names[2] : "",
                                                 window, std::move(values)});
    }
  }
  return all;
}

std::vector<imc::Any> Statistics::recent(Group group, Instant now) const {
  if (!opened_at_.contains(group)) return {};
  return messages(group, to_seconds(now - opened_at_.at(group).first), [](const Entry& each) {
    Moments both = each.last_window;
    both.add(each.window);
    return both;
  });
}

std::vector<imc::Any> Statistics::latest(Group group, Instant now) const {
  return messages(group, 1, [&](const Entry& each) {
    return now - each.series->sampled_at < 5s ? each.series->latest : Moments{};
  });
}

std::vector<imc::Any> Statistics::close_window(Group group, Instant now) {
  if (!opened_at_.contains(group)) return {};
  auto& [last, current] = opened_at_.at(group);
  last = std::exchange(current, now);
  std::vector<imc::Any> all = messages(group, to_seconds(now - last), [](const Entry& each) { return each.window; });
  for (Subject& subject : subjects_) {
    if (group_of(subject.scope) != group) continue;
    for (Entry& each : subject.entries) each.last_window = std::exchange(each.window, {});
  }
  return all;
}

std::string subject_path(const imc::Any& statistics) {
  if (const auto* part = statistics.as<imc::Statistics>())
    return path_of(std::min(static_cast<Scope>(part->scope), Scope::task), {part->subject});
  const auto* flow = statistics.as<imc::ConnectionStatistics>();
  if (flow == nullptr) return {};
  return flow->subscriber.empty() ? path_of(Scope::publication, {flow->publisher, flow->type})
                                  : path_of(Scope::connection, {flow->publisher, flow->type, flow->subscriber});
}

std::vector<imc::Statistic> values_of(const imc::Any& statistics) {
  const auto* part = statistics.as<imc::Statistics>();
  const auto* flow = statistics.as<imc::ConnectionStatistics>();
  std::vector<imc::Statistic> values;
  if (part == nullptr && flow == nullptr) return values;
  for (const imc::Any& item : part != nullptr ? part->values : flow->values) {
    const auto* value = item.as<imc::Statistic>();
    if (value != nullptr && static_cast<std::size_t>(value->quantity) < quantity_names().size())
      values.push_back(*value);
  }
  return values;
}

}  // namespace lutra::health
