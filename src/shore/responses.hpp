#pragma once

#include "base/error.hpp"
#include "runtime/web_port.hpp"

namespace lutra::shore {

/// What a request names is not there.
struct NotFound : Error {
  using Error::Error;
};

/// A response whose body is the serialised JSON `text`.
WebResponse json_response(std::string text, int status = 200);

/// `{"error": why}`.
WebResponse refusal(int status, std::string_view why);

/// A refusal that also tells the login page that nobody can log in yet.
WebResponse refusal_without_users(int status, std::string_view why);

/// Turns what `work` throws into a refusal. No request may fail the task, which would close every page.
WebResponse or_refusal(const std::function<WebResponse()>& work);

}  // namespace lutra::shore
