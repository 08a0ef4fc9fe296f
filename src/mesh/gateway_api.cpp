#include "mesh/gateway_api.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "base/url.hpp"
#include "imc/json.hpp"
#include "link/cipher.hpp"
#include "mission/neptus_orders.hpp"

namespace lutra::mesh {
namespace {

using imc::Json;

// Longer than the link keeps trying an order, so that a node cannot obey it after the client was told that it failed.
constexpr Duration answer_timeout = 36s;

std::string text_of(const Json& json) { return imc::to_line(json) + '\n'; }

std::string refusal(const std::string& why) { return text_of({{"error", why}}); }

double number(const std::string& text, const char* name, double most) {
  const auto value = to_number(text);
  if (!value || std::abs(*value) > most)
    throw InputError{"the {} '{}' is not a number from -{} to {}", name, text, most, most};
  return *value;
}

}  // namespace

void GatewayApi::hear(const Request& request, const Respond& respond, Instant now) {
  const bool is_authorised =
      token.empty() || link::is_same_secret(as_bytes(request.authorization), as_bytes("Bearer " + token));
  if (!rate_limit_.allows(is_authorised, now)) return respond(429, refusal("over 100 requests come each second"));
  if (!is_authorised) return respond(401, refusal("send the header 'Authorization: Bearer TOKEN'"));
  try {
    route(request, respond, now);
  } catch (const InputError& error) {
    respond(400, refusal(error.what()));
  }
}

void GatewayApi::route(const Request& request, const Respond& respond, Instant now) {
  const Names words = Target::parse(request.target).path;
  if (words == Names{"ready"}) {
    if (request.method != "GET" && request.method != "HEAD") return respond(405, refusal("use GET"));
    return respond(problem.empty() ? 200 : 503,
                   text_of(problem.empty() ? Json{{"ready", true}} : Json{{"ready", false}, {"reason", problem}}));
  }
  if (words.size() != 5 || words[0] != "DroneMovement")
    return respond(404, refusal("there are /ready and /DroneMovement/ID/LATITUDE/LONGITUDE/HEIGHT"));
  if (request.method != "POST") return respond(405, refusal("use POST"));
  // Without a token, any web page that the user has open could post an order to loopback.
  if (request.is_from_page && token.empty()) return respond(403, refusal("a web page needs a token"));
  order(words, respond, now);
}

void GatewayApi::order(const Names& words, const Respond& respond, Instant now) {
  const auto node = std::ranges::find_if(nodes_, [&](const auto& entry) {
    const auto& [name, id] = entry;
    return words[1] == name || words[1] == std::to_string(id) || to_lower(words[1]) == fmt::format("{:#06x}", id);
  });
  if (node == nodes_.end()) return respond(404, refusal(fmt::format("there is no [Link Peer] '{}'", words[1])));
  const double lat_deg = number(words[2], "latitude", 90);
  const auto go = mission::move_order(Position::from_degrees(lat_deg, number(words[3], "longitude", 180)));
  number(words[4], "height", 1e5);
  // One order at a time, since a node's answer does not name the order that it answers.
  if (waiting_.contains(node->second)) return respond(409, refusal("an earlier order to that node is under way"));
  waiting_[node->second] = {respond, go.params, now + answer_timeout};
  outlet_.info(fmt::format("{} is ordered to {},{}", node->first, words[2], words[3]));
  outlet_.send(go, {.to = node->second, .role = imc::Role::operator_});
}

void GatewayApi::hear(NodeId node, const imc::PlanGeneration& answer) {
  using Op = imc::PlanGeneration::Op;
  if (answer.op == Op::error) conclude(node, true, false, answer.params);
  if (answer.op == Op::success && waiting_.contains(node) && waiting_.at(node).arguments == answer.params)
    conclude(node, true, true, "");
}

void GatewayApi::hear(const imc::MissingReceipt& missing) {
  if (missing.type == imc::PlanGeneration::message_id && waiting_.contains(missing.destination))
    waiting_.at(missing.destination).is_received.reset();
}

void GatewayApi::hear(const imc::DeliveryFailure& failure) {
  if (failure.type != imc::PlanGeneration::message_id || !waiting_.contains(failure.destination)) return;
  const auto is_received = waiting_.at(failure.destination).is_received;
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
