#pragma once

#include <functional>
#include <map>

#include "runtime/context.hpp"

namespace lutra {

/// One task's requests that still wait for a reply.
class PendingRequests {
public:
  using Test = std::function<bool(const imc::Message&)>;

  /// Gets null at the time-out.
  using Handler = std::function<void(const imc::Message*)>;

  explicit PendingRequests(TimerQueue& timers) : timers_{timers} {}

  RequestId add(Instant now, Duration timeout, Test is_reply, Handler handler);

  /// Ends the oldest request that the message answers, if any.
  void offer(const imc::Message& message);

  /// Their handlers are never called.
  void cancel(RequestId request);
  void clear() { waiting_.clear(); }

private:
  struct Request {
    Test is_reply;
    Handler handler;
    TimerId timer;
  };

  void end(RequestId request, const imc::Message* reply);

  TimerQueue& timers_;
  std::map<RequestId, Request> waiting_;
  std::uint64_t count_ = 0;
};

}  // namespace lutra
