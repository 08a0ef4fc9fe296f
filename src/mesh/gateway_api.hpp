#pragma once

#include <map>

#include "base/rate_limit.hpp"
#include "imc/msg/delivery_failure.hpp"
#include "imc/msg/missing_receipt.hpp"
#include "imc/msg/plan_generation.hpp"
#include "imc/sending.hpp"
#include "mesh/frame.hpp"

namespace lutra::mesh {

/// The gateway's HTTP API, apart from its socket: turns requests into orders, and their outcomes into responses.
class GatewayApi {
public:
  struct Request {
    std::string method;
    std::string target;
    std::string authorization;
    bool is_from_page = false;  ///< It has an Origin, so a browser sent it.
  };

  using Respond = std::function<void(int status, std::string json)>;

  /// Empty lets anyone in.
  std::string token;

  /// Why no order can leave just now; empty if one can.
  std::string problem = "the mesh has not started";

  /// @param nodes the ids that orders may go to, by name.
  GatewayApi(imc::Outlet outlet, std::map<std::string, NodeId> nodes)
      : outlet_{std::move(outlet)}, nodes_{std::move(nodes)} {}

  void hear(const Request& request, const Respond& respond, Instant now);
  void hear(NodeId node, const imc::PlanGeneration& answer);
  void hear(const imc::MissingReceipt& missing);
  void hear(const imc::DeliveryFailure& failure);

  /// Call it about once a second.
  void tick(Instant now);

private:
  struct Waiting {
    Respond respond;
    std::string arguments;
    Instant deadline;
    std::optional<bool> is_received = false;  // For a DeliveryFailure. Empty if the order may have arrived.
  };

  void route(const Request& request, const Respond& respond, Instant now);
  void order(const std::vector<std::string>& words, const Respond& respond, Instant now);
  void conclude(NodeId node, std::optional<bool> is_received, std::optional<bool> is_accepted, const std::string& why);

  imc::Outlet outlet_;
  std::map<std::string, NodeId> nodes_;
  std::map<NodeId, Waiting> waiting_;
  RateLimit<bool> rate_limit_{100, 1000};  // Requests with and without the token are counted apart.
};

}  // namespace lutra::mesh
