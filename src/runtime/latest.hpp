#pragma once

#include <algorithm>
#include <map>
#include <tuple>

#include "imc/reflection.hpp"
#include "runtime/task.hpp"

/// @file State that a task reads when it needs it, and that never wakes the task. It is updated between handlers, in
/// the order of publishing, so a handler sees the state as it was when its own message arrived.

namespace lutra {

/// This vessel's newest message of a type. It is empty once the message is older than its lifetime. Declare it as a
/// member:
///
///     Latest<imc::EstimatedState> state_{this, 1500ms};
///     if (state_) log_info("the heading is {}", state_->psi);
template <imc::Body T>
class Latest {
public:
  /// @param lifetime counts from when the message was published, also if the task was busy then. By default for ever.
  /// @param entity if given, holds the label of the only entity that counts.
  explicit Latest(Task* task, Duration lifetime = Duration::max(), const Parameter<std::string>* entity = nullptr)
      : task_{*task}, lifetime_{lifetime} {
    const auto keep = [this](const T& /*body*/, const imc::Message& message) {
      message_ = message;
      published_at_ = task_.context().published_at();
    };
    task->subscribe_batched<T>(keep, {.from = From::own, .keep = Keep::latest, .entity = entity});
  }
  Latest(const Latest&) = delete;
  Latest& operator=(const Latest&) = delete;

  /// Null if there is none, or if it is stale.
  const T* get() const { return task_.now() - published_at_ <= lifetime_ ? last() : nullptr; }
  explicit operator bool() const { return get() != nullptr; }

  /// A copy of the message, or `otherwise` if there is none or it is stale.
  T value_or(const T& otherwise) const { return *this ? **this : otherwise; }

  /// These do not check the message's age, so one that has just been tested cannot go stale before it is read.
  /// @throws Error if no message has come.
  const T& operator*() const {
    if (const T* body = last()) return *body;
    throw Error{"no {} has come", T::message_type.name};
  }
  const T* operator->() const { return &**this; }

  /// The newest message, however old it is; null if none has come.
  const T* last() const { return message_.body.template as<T>(); }

  /// The header of last().
  const imc::Header& header() const { return message_.header; }

  /// Makes it empty until the next message comes.
  void forget() { message_ = {}; }

private:
  Task& task_;
  Duration lifetime_;
  imc::Message message_;
  Instant published_at_;
};

/// The newest message of a type from each sender: one for each system, entity, and value of the type's `key` field in
/// imc/delivery.ini. Declare it as a member:
///
///     LatestEach<imc::Voltage> packs_{this, 10s};
///     for (const auto& pack : packs_.fresh()) log_info("{} V", pack.body.value);
template <imc::Body T>
class LatestEach {
public:
  /// One sender's message. `body` is valid until the running handler returns.
  struct Entry {
    const T& body;
    imc::Header header;
    Instant published_at;
  };

  /// @param from From::anyone also keeps other systems' messages. Then only the 256 senders heard last are kept, so
  ///        that the network cannot fill the memory.
  explicit LatestEach(Task* task, Duration lifetime = Duration::max(), From from = From::own)
      : task_{*task}, lifetime_{lifetime} {
    const std::size_t most = from == From::own ? 1024 : 256;
    const auto keep = [this, most](const T& /*body*/, const imc::Message& message) {
      kept_[{message.header.source, message.header.source_entity, imc::key_of(message.body)}] = {
          message, task_.context().published_at()};
      if (kept_.size() > most)
        kept_.erase(std::ranges::min_element(kept_, {}, [](const auto& each) { return each.second.second; }));
    };
    task->subscribe_batched<T>(keep, {.from = from, .keep = Keep::latest, .capacity = most});
  }
  LatestEach(const LatestEach&) = delete;
  LatestEach& operator=(const LatestEach&) = delete;

  /// The messages that are within their lifetime, sorted by system, entity and key.
  std::vector<Entry> fresh() const { return no_older_than(lifetime_); }

  /// The same, with the stale ones too.
  std::vector<Entry> all() const { return no_older_than(Duration::max()); }

private:
  std::vector<Entry> no_older_than(Duration age) const {
    std::vector<Entry> entries;
    for (const auto& [sender, kept] : kept_) {
      const auto& [message, at] = kept;
      if (task_.now() - at <= age) entries.push_back({*message.body.template as<T>(), message.header, at});
    }
    return entries;
  }

  Task& task_;
  Duration lifetime_;
  std::map<std::tuple<imc::SystemId, imc::EntityId, double>, std::pair<imc::Message, Instant>> kept_;
};

}  // namespace lutra
