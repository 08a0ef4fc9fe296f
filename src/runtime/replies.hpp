#pragma once

#include <cstdint>

/// @file How IMC's messages pair a reply with its request.

namespace lutra {

/// A message that carries the number of the request that it is, or answers.
template <class T>
concept HasRequestId = requires(T body) { body.request_id; };

/// Whether `reply` ends the `Request` with that number. For PlanControl and similar types, REQUEST and IN_PROGRESS do
/// not.
template <class Request, class Reply>
bool answers(const Reply& reply, std::uint16_t number) {
  if constexpr (requires { Reply::Type::failure; }) {
    if (reply.type != Reply::Type::success && reply.type != Reply::Type::failure) return false;
  }
  if constexpr (HasRequestId<Request> && HasRequestId<Reply>) return reply.request_id == number;
  return true;
}

}  // namespace lutra
