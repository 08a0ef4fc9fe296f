#pragma once

#include <functional>
#include <map>
#include <mutex>
#include <span>
#include <tuple>
#include <vector>

#include "imc/message.hpp"
#include "runtime/executor.hpp"
#include "runtime/listening.hpp"

namespace lutra {

class Mailbox;

/// One task's subscription to some types. Once it is added, only the bus may touch it, apart from `handler` and
/// `closed`.
struct Subscription {
  Mailbox* mailbox = nullptr;
  std::vector<std::uint16_t> types;  ///< imc::no_message stands for all.
  Listening options;
  std::function<void(const imc::Message&)> handler;
  bool closed = false;
  std::size_t waiting = 0;
  bool is_observer = false;         ///< An observer is no task, so the link fetches nothing from peers for it.
  bool belongs_to_runtime = false;  ///< The runtime handles it on the task's behalf.
};

/// A message on its way to one subscription.
struct QueuedMessage {
  Subscription* subscription;
  imc::Message message;
  Instant published_at;  ///< Set only for subscriptions that may be batched.
};

/// The messages that wait for one task, in the order of publishing.
class Mailbox {
public:
  void set_runner(Runner& runner) { runner_ = &runner; }

  /// Called under the bus's lock with each message that a full queue loses.
  std::function<void(const imc::Message&)> on_overflow;

private:
  friend class Bus;

  void erase(std::vector<QueuedMessage>::iterator queued);

  Runner* runner_ = nullptr;
  std::vector<QueuedMessage> queue_;
  std::size_t commands_end_ = 0;  // Just past the last queued message that wakes the task.
  std::vector<Subscription*> with_messages_;
  std::size_t overflowed_ = 0;
  bool woken_ = false;
};

/// Carries one vessel's messages between its tasks. Any thread may call it.
///
/// One lock covers all mailboxes. A publisher takes it once, however many tasks listen. All tasks also see messages in
/// the same order, so none sees an effect before its cause.
class Bus {
public:
  Bus(imc::SystemId own_id, const Executor& clock) : own_id_{own_id}, clock_{clock} {}

  /// Retained messages of its types are delivered at once.
  void add(Subscription& subscription);

  /// Drops the messages that wait for the subscription.
  void remove(Subscription& subscription);

  /// Changes the subscription's types, and keeps the messages that wait for it.
  void retarget(Subscription& subscription, std::vector<std::uint16_t> types);

  /// Never runs a handler, and never waits for one. It may take the bodies out of `messages`.
  /// @param is_routine true if the messages only repeat earlier ones. They then wake no task.
  void publish(std::span<imc::Message> messages, bool is_routine = false);
  void publish(imc::Message message) { publish({&message, 1}); }

  /// Moves all that waits into the empty `queue`. Returns how many were lost to overflow since the last call.
  std::size_t collect(Mailbox& mailbox, std::vector<QueuedMessage>& queue);

  std::size_t waiting_in(const Mailbox& mailbox);

  /// The types that the mailbox's task subscribes to, without those that the runtime handles for it.
  std::vector<std::uint16_t> types_for(const Mailbox& mailbox);

  /// The types that any subscription with From::anyone lists. A subscription to all types, such as the log's, lists
  /// none.
  std::vector<std::uint16_t> wanted_from_others(const Mailbox& apart_from);

private:
  using Listeners = std::vector<Subscription*>;

  struct Retained {
    imc::Message message;
    Instant published_at;
  };

  void link(Subscription& subscription);
  void unlink(Subscription& subscription);
  void route(imc::Message& message, bool is_routine, std::vector<Runner*>& sleepers);
  bool is_for_another(const imc::Header& header) const;
  bool hears(const Subscription& subscription, const imc::Message& message) const;
  Runner* deliver(Subscription& subscription, imc::Message message, Instant published_at, bool is_routine = false);

  imc::SystemId own_id_;
  const Executor& clock_;
  std::mutex mutex_;
  std::vector<Listeners> by_type_;
  Listeners of_all_types_;
  Listeners of_replies_;
  Listeners of_anyone_;
  std::map<std::tuple<std::uint16_t, imc::EntityId, double>, Retained> retained_;
};

}  // namespace lutra
