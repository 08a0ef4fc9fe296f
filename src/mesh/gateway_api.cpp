#include "mesh/gateway_api.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "base/text.hpp"
#include "link/cipher.hpp"

namespace lutra::mesh {
namespace {

using Json = nlohmann::ordered_json;

// Past the order's own lifetime, so that it cannot be obeyed after the answer.
constexpr Duration patience = 36s;

std::string text_of(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n'; }

std::string refusal(const std::string& why) { return text_of({{"error", why}}); }

double number(const std::string& text, const char* name, double most) {
  const auto value = to_number(text);
  if (!value || std::abs(*value) > most)
    throw InputError{"the {} '{}' is not a number from -{} to {}", name, text, most, most};
  return *value;
}

}  // namespace

void GatewayApi::hear(const Request& request, Respond respond, Instant now) {
  const bool is_let_in =
      token.empty() || link::is_same_secret(as_bytes(request.authorization), as_bytes("Bearer " + token));
  if (!by_right_.allows(is_let_in, now)) return respond(429, refusal("over 100 requests come each second"));
  if (!is_let_in) return respond(401, refusal("send the header 'Authorization: Bearer TOKEN'"));
  const Names words = split(request.target.substr(0, request.target.find('?')), "/");
  if (words == Names{"ready"}) {
    if (request.method != "GET" && request.method != "HEAD") return respond(405, refusal("use GET"));
    return respond(problem.empty() ? 200 : 503,
                   text_of(problem.empty() ? Json{{"ready", true}} : Json{{"ready", false}, {"reason", problem}}));
  }
  if (words.size() != 5 || words[0] != "DroneMovement")
    return respond(404, refusal("there are /ready and /DroneMovement/ID/LATITUDE/LONGITUDE/HEIGHT"));
  if (request.method != "POST") return respond(405, refusal("use POST"));
  // Any web page could post to loopback.
  if (request.is_from_page && token.empty()) return respond(403, refusal("a web page needs a token"));
  order(words, std::move(respond), now);
}

void GatewayApi::order(const Names& words, Respond respond, Instant now) {
  const auto node = std::ranges::find_if(nodes_, [&](const auto& entry) {
    const auto& [name, id] = entry;
    return words[1] == name || words[1] == std::to_string(id) || to_lower(words[1]) == fmt::format("{:#06x}", id);
  });
  if (node == nodes_.end()) return respond(404, refusal(fmt::format("there is no [Link Peer] '{}'", words[1])));
  std::string arguments;
  try {
    arguments = fmt::format("lat={};lon={}", number(words[2], "latitude", 90), number(words[3], "longitude", 180));
    number(words[4], "height", 1e5);
  } catch (const InputError& error) {
    return respond(400, refusal(error.what()));
  }
  // The node's answer does not say which order it is to.
  if (waiting_.contains(node->second)) return respond(409, refusal("an earlier order to that node is under way"));
  waiting_[node->second] = {std::move(respond), arguments, now + patience};
  outlet_.info(fmt::format("{} is ordered to {},{}", node->first, words[2], words[3]));
  outlet_.send(
      imc::PlanGeneration{imc::PlanGeneration::Cmd::execute, imc::PlanGeneration::Op::request, "go", arguments},
      {.to = node->second, .role = imc::Role::operator_});
}

void GatewayApi::hear(NodeId node, const imc::PlanGeneration& answer) {
  using Op = imc::PlanGeneration::Op;
  if (answer.op == Op::error) conclude(node, true, false, answer.params);
  if (answer.op == Op::success && waiting_.contains(node) && waiting_.at(node).arguments == answer.params)
    conclude(node, true, true, "");
}

void GatewayApi::hear(const imc::DeliveryFailure& failure) {
  if (failure.type != imc::PlanGeneration::message_id) return;
  const auto is_received = failure.reason.ends_with("it may have arrived") ? std::nullopt : std::optional{false};
  conclude(failure.destination, is_received, is_received, failure.reason);
}

void GatewayApi::tick(Instant now) {
  for (auto next = waiting_.begin(); next != waiting_.end();) {
    const auto& [node, waiting] = *next++;
    if (now > waiting.deadline) conclude(node, {}, {}, "no answer came");
  }
}

void GatewayApi::conclude(NodeId node, std::optional<bool> is_received, std::optional<bool> is_accepted,
                          const std::string& why) {
  const auto waiting = waiting_.extract(node);
  if (!waiting) return;
  const auto or_null = [](std::optional<bool> value) { return value ? Json(*value) : Json(); };
  Json json{{"id", node}, {"received", or_null(is_received)}, {"accepted", or_null(is_accepted)}};
  if (!why.empty()) json["reason"] = why;
  waiting.mapped().respond(is_accepted == true ? 200 : is_received == true ? 422 : 504, text_of(json));
}

}  // namespace lutra::mesh
