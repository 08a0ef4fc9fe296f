#include "runtime/task_host.hpp"

#include "imc/msg/cpu_usage.hpp"
#include "imc/reflection.hpp"
#include "runtime/host_port.hpp"
#include "runtime/task_meter.hpp"

namespace lutra {
namespace {

constexpr Duration first_restart_delay = 1s;
constexpr Duration longest_restart_delay = 60s;
constexpr Duration cpu_report_period = 10s;
constexpr std::size_t max_outbox = 256;
constexpr std::size_t max_offloaded = 64;
constexpr std::size_t max_log_line_bytes = 1000;

}  // namespace

/// The keys that every section has.
class TaskHost::CommonKeys final : public Task {
public:
  explicit CommonKeys(Context& context) : Task{context} {
    ignore_keys("Activation Time, Deactivation Time", "this task has nothing to switch on or off");
  }

  Parameter<std::string> label{this,
                               "Entity Label",
                               {.about = "The name by which consoles and other tasks know it; by default the section's",
                                .change = Change::never}};
  Parameter<std::string> debug_level{
      this,
      "Debug Level",
      {.initial = "None", .about = "Anything but None shows debug lines", .choices = "None, Debug, Trace, Spew"}};
  Parameter<int> priority{this,
                          "Execution Priority",
                          {.initial = 10,
                           .about = "Higher is more urgent; above 10 needs CAP_SYS_NICE",
                           .min = 0,
                           .max = 99,
                           .change = Change::never}};
};

TaskHost::TaskHost(VesselParts& parts, const TaskKind& kind, const std::string& section)
    : parts_{parts},
      kind_{kind},
      section_{section},
      task_name_{section.substr(0, section.find('/'))},
      random_{parts.seeds.fork(section)},
      parameters_{parts.info, section},
      parameter_service_{*this, parameters_, section, [this](const auto& changed) { apply(changed); }},
      meter_{std::make_unique<TaskMeter>()} {
  build();
  first_entity_ = entity_;
  mailbox_.on_overflow = [this](const imc::Message& message) { meter_->count_lost(message); };
  runner_ = parts_.executor.attach(*this, label_, common_->priority);
  mailbox_.set_runner(*runner_);
  inbox_ = std::make_shared<EventInbox>(*runner_);
}

TaskHost::~TaskHost() {
  inbox_->close();
  for (Subscription& subscription : own_subscriptions_) parts_.bus.remove(subscription);
  for (Subscription& subscription : subscriptions_) parts_.bus.remove(subscription);
  runner_.reset();
  task_.reset();
}

std::vector<Finding> TaskHost::findings() const {
  if (task_) return parameters_.findings(parts_.entities);
  const Section* section = vessel().config.find(section_);
  return {{Finding::Severity::error, section != nullptr ? section->place : Place{},
           fmt::format("[{}] {}", section_, build_problem_)}};
}

void TaskHost::connect() {
  const auto serve = [this](std::vector<std::uint16_t> types, std::function<void(const imc::Message&)> handler) {
    own_subscriptions_.emplace_back(&mailbox_, std::move(types), Listening{}, std::move(handler)).belongs_to_runtime =
        true;
    parts_.bus.add(own_subscriptions_.back());
  };
  serve(ParameterService::request_types(), [this](const imc::Message& request) { parameter_service_.handle(request); });
  serve(EntityReporter::request_types(), [this](const imc::Message& request) { reporter_.handle(request); });
  // The health is sent from the task's own thread, so a hang shows as silence.
  own_timers_.add(now(), 1s, true, [this] {
    send_outbox();
    reporter_.publish_all();
    send_outbox(true);
    parameter_service_.finish_saves();
  });
  stepped_at_ = now();
  own_timers_.add(now(), cpu_report_period, true, [this] { report_cpu_usage(); });
  connect_task();
}

void TaskHost::build() {
  life_ = Life::building;
  parameters_.clear();
  claims_.clear();
  common_ = std::make_unique<CommonKeys>(*this);
  label_ = common_->label->empty() ? section_ : *common_->label;
  try {
    entity_ = declare_entity(label_);
    task_ = kind_.make(*this);
  } catch (const std::exception& error) {
    build_problem_ = error.what();
    subscriptions_.clear();
    timers_.clear();
    parameters_.clear();
    claims_.clear();
  }
  life_ = Life::built;
}

void TaskHost::connect_task() {
  if (std::exchange(is_connected_, true)) return;
  for (Subscription& subscription : subscriptions_) parts_.bus.add(subscription);
}

void TaskHost::start() {
  started_at_ = now();
  if (!task_) throw Error{"{}", build_problem_};
  connect_task();
  life_ = Life::running;
  timers_.restart(now());
  reporter_.expect_reports();
  task_->on_start();
  reporter_.assume_healthy();
  state_ = health::TaskState::running;
}

void TaskHost::tear_down() {
  revoke_leases();
  // The task's last messages, such as zero thrust, must not wait for a slow disk.
  send_outbox();
  for (Subscription& subscription : subscriptions_) {
    parts_.bus.remove(subscription);
    subscription.closed = true;
  }
  closed_subscriptions_.splice(closed_subscriptions_.end(), subscriptions_);
  is_connected_ = false;
  inbox_->close();
  runner_->finish_offloaded();
  offloaded_ = 0;
  requests_.clear();
  reply_types_.clear();
  timers_.clear();
  parameters_.clear();
  task_.reset();
}

void TaskHost::revoke_leases() {
  for (const auto& [key, body] : std::exchange(leases_, {})) publish(imc::emptied(body), {.from = std::get<1>(key)});
  leases_.clear();
}

// The new task is built at once, so that a parameter that made the old one fail can be mended while it waits.
void TaskHost::rebuild(Duration delay) {
  tear_down();
  inbox_ = std::make_shared<EventInbox>(*runner_);
  build();
  own_timers_.cancel(start_timer_);
  if (state_ != health::TaskState::stopped) start_timer_ = own_timers_.add(now(), delay, false, [this] { start(); });
}

void TaskHost::fail(const std::string& cause) {
  if (state_ != health::TaskState::stopped) state_ = health::TaskState::failed;
  ++restarts_;
  const bool ran_well = now() - started_at_ > longest_restart_delay;
  restart_delay_ =
      ran_well ? first_restart_delay : std::clamp(2 * restart_delay_, first_restart_delay, longest_restart_delay);
  reporter_.report_all(Health::failure, fmt::format("{}; restarting in {} s", cause, to_seconds(restart_delay_)));
  rebuild(restart_delay_);
}

template <class Action>
void TaskHost::guarded(const Action& action) {
  try {
    action();
  } catch (const std::exception& error) {
    fail(error.what());
  } catch (...) {
    fail("it threw something that is not an exception");
  }
  send_outbox();
}

// A handler's messages go out together, which takes the bus's lock and wakes each listener once.
void TaskHost::send_outbox(bool is_routine) {
  if (outbox_.empty()) return;
  if (parts_.is_metered) meter_->count_published(outbox_);
  parts_.bus.publish(outbox_, is_routine);
  outbox_.clear();
}

void TaskHost::sample(health::TaskSample& sample) {
  meter_->take(sample);
  sample.state = state_;
  sample.silence_s = to_seconds(silence(now()));
  sample.total_restarts = restarts_;
  // A task that has hung does not count its own queue, so the bus is asked.
  if (sample.silence_s > 1.5) sample.queue_depth = parts_.bus.waiting_in(mailbox_);
}

void TaskHost::order(TaskBoard::Order order, std::string by_whom) {
  {
    const std::scoped_lock lock{order_mutex_};
    order_ = {order, std::move(by_whom)};
    has_order_ = true;
  }
  runner_->wake();
}

void TaskHost::obey_order() {
  std::unique_lock lock{order_mutex_};
  has_order_ = false;
  const auto [order, by_whom] = order_;
  lock.unlock();
  if (order == TaskBoard::Order::fail) return fail("made to fail by " + by_whom);
  if (order == TaskBoard::Order::start && life_ == Life::running) return;
  const bool stops = order == TaskBoard::Order::stop;
  state_ = stops ? health::TaskState::stopped : health::TaskState::running;
  wants_rebuild_ = true;
  if (stops) return reporter_.report_all(Health::error, "stopped by " + by_whom);
  log(LogLevel::info, "started anew by " + by_whom);
}

Instant TaskHost::step() {
  const bool is_metered = parts_.is_metered;
  const Instant began = is_metered ? now() : Instant{};
  if (is_metered && !std::exchange(has_cpu_clock_, true))
    meter_->set_cpu_clock(parts_.ports.get<Gauges>().task_clock());
  if (life_ == Life::built && start_timer_ == TimerId{} && state_ != health::TaskState::stopped)
    guarded([this] { start(); });
  deliver_messages();
  deliver_events();
  if (has_order_) obey_order();
  if (std::exchange(wants_rebuild_, false)) {
    guarded([this] {
      if (life_ == Life::running) task_->on_stop();
      rebuild({});
    });
  }
  const Instant time = now();
  if (life_ == Life::running) guarded([&] { timers_.fire(time); });
  guarded([&] { own_timers_.fire(time); });
  const Instant ended = is_metered ? now() : time;
  stepped_at_.store(ended, std::memory_order_relaxed);
  if (is_metered) meter_->count_step(ended - began);
  return std::min(own_timers_.next_due(), life_ == Life::running ? timers_.next_due() : Instant::max());
}

void TaskHost::finish() {
  deliver_messages();
  try {
    if (life_ == Life::running) task_->on_stop();
  } catch (const std::exception& error) {
    log(LogLevel::error, fmt::format("while stopping: {}", error.what()));
  }
  tear_down();
  for (Subscription& subscription : own_subscriptions_) parts_.bus.remove(subscription);
  life_ = Life::stopped;
}

void TaskHost::deliver_messages() {
  if (const std::size_t lost = parts_.bus.collect(mailbox_, queue_)) reporter_.report_lost(lost);
  const double arrival_s = parts_.is_metered && !queue_.empty() ? wall_time_s() : 0;
  for (const QueuedMessage& queued : queue_) {
    if (queued.subscription->closed || !is_from_wanted_entity(queued)) continue;
    published_at_ = queued.published_at;
    guarded([&] { queued.subscription->handler(queued.message); });
  }
  if (arrival_s != 0) meter_->count_received(queue_, arrival_s);
  queue_.clear();
  closed_subscriptions_.clear();
}

void TaskHost::deliver_events() {
  const std::shared_ptr<EventInbox> inbox = inbox_;
  if (const std::size_t lost = inbox->collect(events_)) {
    reporter_.report_lost(lost);
    meter_->count_lost_events(lost);
  }
  for (const EventInbox::Event& event : events_) {
    if (inbox == inbox_) guarded(event);
  }
  events_.clear();
}

bool TaskHost::is_from_wanted_entity(const QueuedMessage& queued) const {
  const Parameter<std::string>* label = queued.subscription->options.entity;
  const auto wanted = label != nullptr ? parts_.entities.find(**label) : std::nullopt;
  return !wanted || *wanted == queued.message.header.source_entity;
}

void TaskHost::apply(const std::vector<ParameterBase*>& changed) {
  const auto needs_restart = [](const ParameterBase* parameter) { return parameter->info.change == Change::restart; };
  if (life_ != Life::running || std::ranges::any_of(changed, needs_restart)) {
    wants_rebuild_ = true;
    return;
  }
  for (const ParameterBase* parameter : changed) {
    for (const auto& react : parameter->reactions()) react();
  }
  task_->on_parameters_changed();
}

void TaskHost::report_cpu_usage() {
  const Duration total = parts_.ports.get<Host>().task_time();
  const double share = to_seconds(total - std::exchange(cpu_time_, total)) / to_seconds(cpu_report_period);
  publish(imc::CpuUsage{static_cast<std::uint8_t>(std::clamp(std::round(100 * share), 0.0, 100.0))}, {});
}

void TaskHost::require_building(std::string_view what) const {
  if (life_ != Life::building) throw Error{"a task can only {} in its constructor", what};
}

void TaskHost::require_built(std::string_view what) const {
  if (life_ == Life::building) throw Error{"a task cannot {} in its constructor; do that in on_start()", what};
}

const Ports& TaskHost::ports() const {
  require_built("use a port");
  return parts_.ports;
}

void TaskHost::claim(const Resources& resources, const std::string& key) {
  require_building("claim a pin or port");
  const Section* section = vessel().config.find(section_);
  const Setting* setting = section != nullptr ? section->find(key) : nullptr;
  const Place place = setting != nullptr ? setting->place : section != nullptr ? section->place : Place{};
  for (const Resource& resource : resources) claims_.push_back({resource, section_, key, place});
}

void TaskHost::declare(ParameterBase& parameter) {
  require_building("declare a parameter");
  parameters_.declare(parameter);
}

void TaskHost::ignore_keys(Names patterns, std::string why) {
  parameters_.ignore({std::move(patterns), std::move(why)});
}

imc::EntityId TaskHost::declare_entity(const std::string& label) {
  require_building("add an entity");
  const imc::EntityId id = parts_.entities.reserve(label, section_);
  reporter_.add(id);
  return id;
}

SubscriptionId TaskHost::subscribe(std::vector<std::uint16_t> types, const Listening& options,
                                   std::function<void(const imc::Message&)> handler) {
  require_building("subscribe");
  if (options.capacity == 0) throw Error{"a subscription needs room for at least one message"};
  subscriptions_.emplace_back(&mailbox_, std::move(types), options, std::move(handler));
  return SubscriptionId{subscriptions_.size() - 1};
}

void TaskHost::retarget(SubscriptionId subscription, std::vector<std::uint16_t> types) {
  require_built("retarget a subscription");
  const auto index = static_cast<std::ptrdiff_t>(subscription);
  parts_.bus.retarget(*std::next(subscriptions_.begin(), index), std::move(types));
}

RequestId TaskHost::await_reply(std::uint16_t type, Duration timeout, std::function<bool(const imc::Message&)> is_it,
                                std::function<void(const imc::Message*)> handler) {
  require_built("make a request");
  if (reply_types_.insert(type).second) {
    const auto offer = [this](const imc::Message& message) {
      // Another task's request to this one may have the same type and number as a reply.
      if (message.origin.is_answer && message.header.destination == vessel().id &&
          message.header.destination_entity == entity_)
        requests_.offer(message);
    };
    parts_.bus.add(subscriptions_.emplace_back(&mailbox_, std::vector{type},
                                               Listening{.from = From::own, .keep = Keep::queue}, offer));
  }
  return requests_.add(now(), timeout, std::move(is_it), std::move(handler));
}

void TaskHost::publish(imc::Any body, const Sending& sending) {
  forward({.header = {.time_s = sending.time_s ? *sending.time_s : wall_time_s(),
                      .source = parts_.info.id,
                      .destination = sending.to,
                      .source_entity = sending.from == imc::no_entity ? entity_ : sending.from,
                      .destination_entity = sending.to_entity},
           .body = std::move(body),
           .origin = {.role = sending.role, .is_answer = sending.is_answer}});
}

void TaskHost::forward(imc::Message message) {
  require_built("publish");
  if (!message.body) throw Error{"an empty message cannot be published"};
  if (message.body.type()->delivery.is_lease && message.origin.is_local())
    leases_[{message.body.id(), message.header.source_entity, imc::key_of(message.body)}] = message.body;
  outbox_.push_back(std::move(message));
  if (outbox_.size() == max_outbox) send_outbox();
}

void TaskHost::report(imc::EntityId entity, Health health, std::string description) {
  require_built("report");
  reporter_.report(entity, health, std::move(description));
}

void TaskHost::log(LogLevel level, const std::string& text) {
  if (level == LogLevel::debug && *common_->debug_level == "None") return;
  imc::LogBookEntry entry{level, wall_time_s(), label_, one_line(text.substr(0, max_log_line_bytes))};
  require_built("write to the log book");
  if (parts_.console) parts_.console(entry);
  publish(std::move(entry), {});
}

std::shared_ptr<EventInbox> TaskHost::inbox() {
  require_built("make a callback");
  return inbox_;
}

bool TaskHost::can_offload() const { return offloaded_ < max_offloaded; }

void TaskHost::offload(std::function<void()> work, std::function<void()> done, Duration virtual_delay) {
  require_built("offload work");
  if (!can_offload()) throw Error{"{} pieces of offloaded work are already waiting", offloaded_};
  ++offloaded_;
  runner_->offload(
      [this, inbox = inbox_, work = std::move(work), done = std::move(done)]() mutable {
        std::exception_ptr thrown;
        try {
          work();
        } catch (...) {
          thrown = std::current_exception();
        }
        inbox->post(
            [this, thrown = std::move(thrown), done = std::move(done)] {
              --offloaded_;
              if (thrown) std::rethrow_exception(thrown);
              done();
            },
            false);
      },
      virtual_delay);
}

}  // namespace lutra
