#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/random.hpp"
#include "base/time.hpp"
#include "imc/msg/entity_state.hpp"
#include "imc/msg/log_book_entry.hpp"
#include "imc/sending.hpp"
#include "runtime/callback.hpp"
#include "runtime/entity_table.hpp"
#include "runtime/listening.hpp"
#include "runtime/parameter.hpp"
#include "runtime/ports.hpp"
#include "runtime/timer_queue.hpp"
#include "runtime/vessel_info.hpp"

namespace lutra {

using imc::Sending;
using Health = imc::EntityState::State;
using LogLevel = imc::LogBookEntry::Type;

/// Names one of a task's subscriptions.
enum class SubscriptionId : std::size_t {};

/// Names a request that waits for its reply. The default names none.
enum class RequestId : std::uint64_t {};

/// A vessel stops its tasks in this order: the one that holds the thrust first, and the loggers last.
enum class StopPhase { first, normal, last };

/// All that a task can reach. Tasks use it through Task, whose calls are documented there.
class Context {
public:
  virtual const VesselInfo& vessel() const = 0;
  virtual const std::string& task_name() const = 0;
  virtual EntityTable& entities() = 0;
  virtual const Ports& ports() const = 0;
  virtual Instant now() const = 0;
  virtual double wall_time_s() const = 0;
  virtual Random& random() = 0;

  virtual void declare(ParameterBase& parameter) = 0;
  virtual void ignore_keys(Names patterns, std::string why) = 0;
  virtual imc::EntityId declare_entity(const std::string& label) = 0;
  virtual void set_stop_phase(StopPhase phase) = 0;
  virtual SubscriptionId subscribe(std::vector<std::uint16_t> types, const Listening& options,
                                   std::function<void(const imc::Message&)> handler) = 0;
  virtual void retarget(SubscriptionId subscription, std::vector<std::uint16_t> types) = 0;

  /// The types that the other tasks ask to hear from other systems.
  virtual std::vector<std::uint16_t> wanted_from_others() = 0;

  /// When the message that is being handled was published. Only for batched subscriptions.
  virtual Instant published_at() const = 0;

  /// A number for a request's `request_id`. The count goes on across the task's restarts, so a late reply cannot match
  /// a new request.
  virtual std::uint16_t next_request_number() = 0;

  /// Calls `handler` once: with the first message of that type that is addressed to this task and passes `is_it`, or
  /// with null at the time-out.
  virtual RequestId await_reply(std::uint16_t type, Duration timeout, std::function<bool(const imc::Message&)> is_it,
                                std::function<void(const imc::Message*)> handler) = 0;
  virtual void cancel(RequestId request) = 0;

  virtual imc::EntityId entity() const = 0;
  virtual void publish(imc::Any body, const Sending& sending) = 0;
  virtual void forward(imc::Message message) = 0;
  virtual void report(imc::EntityId entity, Health health, std::string description) = 0;
  virtual void log(LogLevel level, const std::string& text) = 0;

  virtual TimerQueue& timers() = 0;
  virtual std::shared_ptr<EventInbox> inbox() = 0;
  virtual void offload(std::function<void()> work, std::function<void()> done, Duration virtual_delay) = 0;
  virtual bool can_offload() const = 0;

protected:
  ~Context() = default;
};

}  // namespace lutra
