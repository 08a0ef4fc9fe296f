#include "runtime/pending_requests.hpp"

#include <algorithm>

namespace lutra {

RequestId PendingRequests::add(Instant now, Duration timeout, Test is_reply, Handler handler) {
  const RequestId id{++count_};
  waiting_[id] = {std::move(is_reply), std::move(handler),
                  timers_.add(now, timeout, false, [this, id] { end(id, nullptr); })};
  return id;
}

void PendingRequests::offer(const imc::Message& message) {
  const auto found = std::ranges::find_if(waiting_, [&](const auto& entry) { return entry.second.is_reply(message); });
  if (found != waiting_.end()) end(found->first, &message);
}

void PendingRequests::cancel(RequestId request) {
  if (const auto entry = waiting_.extract(request)) timers_.cancel(entry.mapped().timer);
}

// The request is taken out first, since its handler may make or cancel others.
void PendingRequests::end(RequestId request, const imc::Message* reply) {
  const auto entry = waiting_.extract(request);
  if (!entry) return;
  timers_.cancel(entry.mapped().timer);
  entry.mapped().handler(reply);
}

}  // namespace lutra
