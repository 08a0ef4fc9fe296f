#pragma once

#include "runtime/task.hpp"

namespace lutra {

/// This vessel's newest message of a type, for state that a task only reads. It never wakes the task, and is empty
/// once the message is older than its lifetime. Declare it as a member:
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
    task->subscribe({T::message_id},
                    [this](const imc::Message& message) {
                      if (message.body.as<T>() == nullptr) return;
                      message_ = message;
                      published_at_ = task_.context().published_at();
                    },
                    {.from = From::own, .keep = Keep::latest, .unhurried = true, .timed = true, .entity = entity});
  }
  Latest(const Latest&) = delete;
  Latest& operator=(const Latest&) = delete;

  /// Null if there is none, or if it is stale.
  const T* get() const { return task_.now() - published_at_ <= lifetime_ ? last() : nullptr; }
  explicit operator bool() const { return get() != nullptr; }

  /// Test it first. These do not, so that a message cannot go stale in between. @throws Error if there has been none.
  const T& operator*() const {
    if (const T* body = last()) return *body;
    throw Error{"no {} has come", T::message_type.name};
  }
  const T* operator->() const { return &**this; }

  /// However old it is; null if there has been none.
  const T* last() const { return message_.body.template as<T>(); }

  /// Of last().
  const imc::Header& header() const { return message_.header; }

private:
  Task& task_;
  Duration lifetime_;
  imc::Message message_;
  Instant published_at_;
};

}  // namespace lutra
