#pragma once

#include <concepts>
#include <type_traits>

#include "runtime/context.hpp"
#include "runtime/registry.hpp"
#include "runtime/replies.hpp"

namespace lutra {

/// The base of every task. A task only reacts: all its handlers run one at a time, and none may wait.
///
/// The constructor only declares parameters, entities, subscriptions and timers, because `lutra check` builds tasks
/// that never run. A handler that throws fails the task, which is then built again.
class Task {
public:
  Task(const Task&) = delete;
  Task& operator=(const Task&) = delete;
  virtual ~Task() = default;

  /// Open ports here. Afterwards the task counts as healthy, unless it has reported something else.
  virtual void on_start() {}

  /// Called at an orderly stop, after the waiting messages. Work that it offloads is still carried out.
  virtual void on_stop() {}

  /// Called after a message has changed parameters. Throw InputError to refuse them as a whole.
  virtual void on_parameters_changed() {}

  /// @name Declarations, for the constructor
  /// @{

  /// `handler` takes `const T&`, and may also take the `const imc::Message&` that carried it.
  template <imc::Body T, class Handler>
  void subscribe(Handler handler, const Listening& options = {}) {
    subscribe({T::message_id}, for_body<T>(std::move(handler)), options);
  }

  /// Subscribes to types by id; `imc::no_message` stands for all. The handler also gets those that are imc::Opaque.
  SubscriptionId subscribe(std::vector<std::uint16_t> types, std::function<void(const imc::Message&)> handler,
                           const Listening& options = {}) {
    return context_.subscribe(std::move(types), options, std::move(handler));
  }

  /// As subscribe(), but the messages do not wake the task. They gather in a backlog that is handled, in order, when
  /// the task next wakes: within a second, or when a quarter of the subscription's capacity is used. It suits a task
  /// that records messages or feeds them to a filter. To read only the newest, use Latest or LatestEach.
  template <imc::Body T, class Handler>
  void subscribe_batched(Handler handler, const Listening& options = {}) {
    subscribe_batched({T::message_id}, for_body<T>(std::move(handler)), options);
  }
  SubscriptionId subscribe_batched(std::vector<std::uint16_t> types, std::function<void(const imc::Message&)> handler,
                                   Listening options = {});

  /// A further entity, for a part with a health of its own. Pass its id to report() and in Sending::from.
  imc::EntityId add_entity(const std::string& label) { return context_.declare_entity(label); }

  /// Has the watchdogs restart the computer if this task hangs.
  void mark_critical() { context_.entities().mark_critical(entity()); }

  /// Accepts keys that do nothing here, so that `lutra check` only notes them. A pattern may end in '*'.
  void ignore_keys(std::string_view patterns, std::string why) {
    context_.ignore_keys(split(patterns), std::move(why));
  }

  /// @}
  /// @name Messages
  /// @{

  /// Other tasks get the message when the running handler returns.
  void publish(imc::Any body, const Sending& sending = {}) { context_.publish(std::move(body), sending); }

  /// Publishes to whoever sent `request`. Transports carry it back whether or not they list its type.
  void reply(const imc::Header& request, imc::Any body) { publish(std::move(body), Sending::back_to(request)); }

  /// Sends `question` to the tasks aboard, and calls `handler` once: with the reply, or with nothing after `timeout`.
  /// Where the types have a `request_id` it is filled in and matched, and replies that are IN_PROGRESS are passed over.
  template <imc::Body Reply, imc::Body Question>
  RequestId request(Question question, Duration timeout,
                    std::type_identity_t<std::function<void(std::optional<Reply>)>> handler,
                    const Sending& sending = {}) {
    const std::uint16_t number = context_.next_request_number();
    if constexpr (HasRequestId<Question>) question.request_id = number;
    const RequestId id = context_.await_reply(
        Reply::message_id, timeout,
        [number](const imc::Message& message) {
          const Reply* reply = message.body.as<Reply>();
          return reply != nullptr && answers<Question>(*reply, number);
        },
        [handler = std::move(handler)](const imc::Message* message) {
          handler(message != nullptr ? std::optional{*message->body.as<Reply>()} : std::nullopt);
        });
    publish(std::move(question), sending);
    return id;
  }

  /// The request's handler is never called. Does nothing if it has been.
  void cancel(RequestId request) { context_.cancel(request); }

  /// For a plain library that has messages to send.
  imc::Outlet outlet() {
    return imc::Outlet{[this](imc::Any body, const Sending& sending) { publish(std::move(body), sending); },
                       [this](LogLevel level, const std::string& text) { context_.log(level, text); }};
  }

  /// Puts a message on the bus with the header and origin that it has: for transports.
  void forward(const imc::Message& message) { context_.forward(message); }

  /// Gives a subscription other types, at any time.
  void retarget(SubscriptionId subscription, std::vector<std::uint16_t> types) {
    context_.retarget(subscription, std::move(types));
  }

  /// @}
  /// @name Time
  /// @{

  /// Monotonic time, which never jumps. Use it for every interval.
  Instant now() const { return context_.now(); }

  /// Unix time, for stamps only.
  double wall_time_s() const { return context_.wall_time_s(); }

  TimerId after(Duration delay, std::function<void()> handler) {
    return context_.timers().add(now(), delay, false, std::move(handler));
  }

  /// Fires on the multiples of `period`, so the first call may come sooner.
  TimerId every(Duration period, std::function<void()> handler) {
    return context_.timers().add(now(), period, true, std::move(handler));
  }

  /// Follows the parameter when it changes. Its unit says whether it is a rate ("Hz") or a period ("s").
  void every(Parameter<double>& pace, const std::function<void()>& handler);

  /// Does nothing if the timer has fired or was never set.
  void cancel(TimerId timer) { context_.timers().cancel(timer); }

  /// @}
  /// @name Health and the log book
  /// @{

  void report(imc::EntityId entity, Health health, std::string description) {
    context_.report(entity, health, std::move(description));
  }

  /// Not ready yet.
  template <class... Args>
  void report_boot(fmt::format_string<const Args&...> format, const Args&... args) {
    report(entity(), Health::boot, fmt::vformat(format, fmt::make_format_args(args...)));
  }
  void report_ok(std::string description = "active") { report(entity(), Health::normal, std::move(description)); }

  /// Something is wrong, but the task still does its job.
  template <class... Args>
  void report_fault(fmt::format_string<const Args&...> format, const Args&... args) {
    report(entity(), Health::fault, fmt::vformat(format, fmt::make_format_args(args...)));
  }

  /// The task cannot do its job. If the entity is monitored, this ends the running plan.
  template <class... Args>
  void report_error(fmt::format_string<const Args&...> format, const Args&... args) {
    report(entity(), Health::error, fmt::vformat(format, fmt::make_format_args(args...)));
  }

  template <class... Args>
  void log_info(fmt::format_string<const Args&...> format, const Args&... args) {
    context_.log(LogLevel::info, fmt::vformat(format, fmt::make_format_args(args...)));
  }
  template <class... Args>
  void log_warning(fmt::format_string<const Args&...> format, const Args&... args) {
    context_.log(LogLevel::warning, fmt::vformat(format, fmt::make_format_args(args...)));
  }

  /// Shown only where the task's Debug Level is not None.
  template <class... Args>
  void log_debug(fmt::format_string<const Args&...> format, const Args&... args) {
    context_.log(LogLevel::debug, fmt::vformat(format, fmt::make_format_args(args...)));
  }

  /// @}
  /// @name Ports and slow work
  /// @{

  /// Such as `port<Network>()`. Not in the constructor.
  template <class Port>
  Port& port() const {
    return context_.ports().get<Port>();
  }

  /// Wraps a handler for a port to call: `callback<Datagram>([this](Datagram datagram) { … })`.
  template <class... Args>
  Callback<Args...> callback(std::type_identity_t<std::function<void(Args...)>> handler) {
    return {context_.inbox(), std::move(handler)};
  }

  /// Runs `work` off the task's thread, after its earlier work, then `done` with the result as an event. `work` must
  /// share nothing with the handlers. What it throws fails the task. In virtual time it takes `virtual_delay`.
  template <class Work, class Done>
  void offload(Work work, Done done, Duration virtual_delay = 5ms) {
    if constexpr (std::is_void_v<std::invoke_result_t<Work>>) {
      context_.offload(std::move(work), std::move(done), virtual_delay);
    } else {
      auto result = std::make_shared<std::optional<std::invoke_result_t<Work>>>();
      context_.offload([result, work = std::move(work)]() mutable { result->emplace(work()); },
                       [result, done = std::move(done)]() mutable { done(std::move(**result)); }, virtual_delay);
    }
  }

  /// As offload(), for work that may fail without failing the task, such as writing a file. `done` gets what `work`
  /// threw, or nothing if it succeeded.
  void try_offload(
      std::function<void()> work,
      std::function<void(const std::optional<std::string>& problem)> done = [](const auto&) {});

  /// False while so much work waits that offload() would throw.
  bool can_offload() const { return context_.can_offload(); }

  /// @}

  /// This task's random numbers, which follow from the seed in a simulation. Never use them for cryptographic keys.
  Random& random() { return context_.random(); }

  const VesselInfo& vessel() const { return context_.vessel(); }
  const EntityTable& entities() const { return context_.entities(); }

  /// The task's main entity.
  imc::EntityId entity() const { return context_.entity(); }
  Context& context() const { return context_; }

protected:
  explicit Task(Context& context) : context_{context} {}

private:
  template <imc::Body T, class Handler>
  static auto for_body(Handler handler) {
    return [handler = std::move(handler)](const imc::Message& message) mutable {
      const T* body = message.body.as<T>();
      if (body == nullptr) return;
      if constexpr (std::invocable<Handler, const T&>) {
        handler(*body);
      } else {
        handler(*body, message);
      }
    };
  }

  Context& context_;
};

/// The ids of the named types, leaving out those that are not defined. A number stands for itself.
std::vector<std::uint16_t> message_ids(const Names& names);

}  // namespace lutra
