#pragma once

/// @file How IMC's messages pair a reply with its request.

namespace lutra {

/// A message that carries the number of the request that it is, or answers.
template <class T>
concept HasRequestId = requires(T body) { body.request_id; };

/// Whether the message ends a request. For PlanControl and similar types, REQUEST and IN_PROGRESS do not.
template <class T>
bool is_final_reply(const T& body) {
  if constexpr (requires { T::Type::in_progress; })
    return body.type != T::Type::request && body.type != T::Type::in_progress;
  return true;
}

}  // namespace lutra
