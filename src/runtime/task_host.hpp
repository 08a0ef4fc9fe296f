#pragma once

#include <list>
#include <memory>
#include <set>

#include "config/resource.hpp"
#include "runtime/bus.hpp"
#include "runtime/entity_reporter.hpp"
#include "runtime/monitoring_ports.hpp"
#include "runtime/parameter_service.hpp"
#include "runtime/pending_requests.hpp"
#include "runtime/task.hpp"

namespace lutra {

class TaskMeter;

/// What all of a vessel's tasks share.
struct VesselParts {
  VesselInfo info;
  Executor& executor;
  Ports ports;
  Random seeds;
  std::function<void(const imc::LogBookEntry&)> console;  ///< Called from any thread. May be empty.
  EntityTable entities{};
  Bus bus{info.id, executor};
  std::atomic<bool> is_metered = false;  ///< Nothing is counted until a task asks for it.
};

/// Keeps one task alive: builds it, feeds it its events, and builds it again when it fails.
class TaskHost final : public Context, public Runnable {
public:
  /// Builds the task, which has no effect yet. What is wrong with its section is in findings().
  TaskHost(VesselParts& parts, const TaskKind& kind, const std::string& section);
  ~TaskHost() override;

  /// Starts to queue the task's messages. A vessel connects all its tasks before it starts any.
  void connect();
  Runner& runner() { return *runner_; }
  StopPhase stop_phase() const { return stop_phase_; }
  const std::string& section() const { return section_; }
  const ParameterSet& parameters() const { return parameters_; }
  std::vector<Finding> findings() const;

  /// @name What the task takes of the computer; see claim.hpp
  /// @{
  void claim(const Resources& resources, const std::string& key);
  void drop_claims() { claims_.clear(); }
  const std::vector<ResourceClaim>& claims() const { return claims_; }
  /// @}

  /// @name For the TaskBoard, from any thread
  /// @{
  imc::EntityId first_entity() const { return first_entity_; }
  health::TaskState state() const { return state_; }
  Duration silence(Instant now) const { return std::max(now - stepped_at_.load(), Duration{}); }
  void sample(health::TaskSample& sample);
  std::vector<std::uint16_t> subscribed_types() { return parts_.bus.types_for(mailbox_); }
  void order(TaskBoard::Order order, std::string by_whom);
  /// @}

  Instant step() override;
  void finish() override;

  const VesselInfo& vessel() const override { return parts_.info; }
  const std::string& task_name() const override { return task_name_; }
  EntityTable& entities() override { return parts_.entities; }
  const Ports& ports() const override;
  Instant now() const override { return parts_.executor.now(); }
  double wall_time_s() const override { return parts_.executor.wall_time_s(); }
  Random& random() override { return random_; }
  void declare(ParameterBase& parameter) override;
  void ignore_keys(Names patterns, std::string why) override;
  imc::EntityId declare_entity(const std::string& label) override;
  void set_stop_phase(StopPhase phase) override { stop_phase_ = phase; }
  SubscriptionId subscribe(std::vector<std::uint16_t> types, const Listening& options,
                           std::function<void(const imc::Message&)> handler) override;
  void retarget(SubscriptionId subscription, std::vector<std::uint16_t> types) override;
  std::vector<std::uint16_t> wanted_from_others() override { return parts_.bus.wanted_from_others(mailbox_); }
  Instant published_at() const override { return published_at_; }

  // Never 0, which is the number of messages that are published without request().
  std::uint16_t next_request_number() override { return request_number_ = request_number_ % 0xFFFF + 1; }
  RequestId await_reply(std::uint16_t type, Duration timeout, std::function<bool(const imc::Message&)> is_it,
                        std::function<void(const imc::Message*)> handler) override;
  void cancel(RequestId request) override { requests_.cancel(request); }
  imc::EntityId entity() const override { return entity_; }
  void publish(imc::Any body, const Sending& sending) override;
  void forward(imc::Message message) override;
  void report(imc::EntityId entity, Health health, std::string description) override;
  void log(LogLevel level, const std::string& text) override;
  TimerQueue& timers() override { return timers_; }
  std::shared_ptr<EventInbox> inbox() override;
  void offload(std::function<void()> work, std::function<void()> done, Duration virtual_delay) override;
  bool can_offload() const override;

private:
  class CommonKeys;
  enum class Life { building, built, running, stopped };

  void require_building(std::string_view what) const;
  void require_built(std::string_view what) const;
  void build();
  void connect_task();
  void start();
  void tear_down();
  void revoke_leases();
  void rebuild(Duration delay);
  void fail(const std::string& cause);
  template <class Action>
  void guarded(const Action& action);
  void obey_order();
  void send_outbox(bool is_routine = false);
  void deliver_messages();
  void deliver_events();
  bool is_from_wanted_entity(const QueuedMessage& queued) const;
  void apply(const std::vector<ParameterBase*>& changed);
  void report_cpu_usage();

  VesselParts& parts_;
  const TaskKind& kind_;
  std::string section_;
  std::string task_name_;
  Random random_;
  imc::EntityId entity_ = imc::no_entity;
  std::string label_;
  std::atomic<StopPhase> stop_phase_ = StopPhase::normal;
  std::string build_problem_;

  ParameterSet parameters_;
  ParameterService parameter_service_;
  EntityReporter reporter_{*this};

  Mailbox mailbox_;
  std::vector<QueuedMessage> queue_;
  std::vector<imc::Message> outbox_;
  std::vector<EventInbox::Event> events_;
  std::list<Subscription> own_subscriptions_;
  TimerQueue own_timers_;
  TimerId start_timer_{};
  Duration restart_delay_{};
  Instant started_at_;
  Duration cpu_time_{};
  bool wants_rebuild_ = false;
  Instant published_at_;
  std::uint16_t request_number_ = 0;

  imc::EntityId first_entity_ = imc::no_entity;
  std::unique_ptr<TaskMeter> meter_;
  bool has_cpu_clock_ = false;
  std::atomic<health::TaskState> state_ = health::TaskState::running;
  std::atomic<Instant> stepped_at_;
  std::atomic<std::size_t> restarts_ = 0;
  std::atomic<bool> has_order_ = false;
  std::mutex order_mutex_;
  std::pair<TaskBoard::Order, std::string> order_;

  // These are reset each time the task is built again.
  Life life_ = Life::building;
  std::vector<ResourceClaim> claims_;
  std::list<Subscription> subscriptions_;
  std::list<Subscription> closed_subscriptions_;  // Messages that are being delivered still point to them.
  bool is_connected_ = false;
  TimerQueue timers_;
  PendingRequests requests_{timers_};
  std::set<std::uint16_t> reply_types_;
  std::map<std::tuple<std::uint16_t, imc::EntityId, double>, imc::Any> leases_;  // By type, entity and key.
  std::shared_ptr<EventInbox> inbox_;
  std::size_t offloaded_ = 0;
  std::unique_ptr<CommonKeys> common_;
  std::unique_ptr<Task> task_;

  std::unique_ptr<Runner> runner_;
};

}  // namespace lutra
