#include "shore/responses.hpp"

#include <nlohmann/json.hpp>

#include "shore/json.hpp"

namespace lutra::shore {

WebResponse json_response(std::string text, int status) {
  return {status, std::move(text) + '\n', {{"content-type", "application/json"}}};
}

WebResponse refusal(int status, std::string_view why) { return json_response(to_line({{"error", why}}), status); }

WebResponse refusal_without_users(int status, std::string_view why) {
  return json_response(to_line({{"error", why}, {"has_users", false}}), status);
}

WebResponse or_refusal(const std::function<WebResponse()>& work) {
  try {
    return work();
  } catch (const NotFound& error) {
    return refusal(404, error.what());
  } catch (const InputError& error) {
    return refusal(400, error.what());
  } catch (const std::exception& error) {
    return refusal(500, error.what());
  }
}

}  // namespace lutra::shore
