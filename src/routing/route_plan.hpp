#pragma once

#include "imc/msg/route_reply.hpp"
#include "imc/msg/route_request.hpp"
#include "routing/route_planner.hpp"

namespace lutra::routing {

/// The pilot's passage as a plan of Gotos. A request that makes no sense gets a reply that says so.
imc::RouteReply plan_route(const RoutePlanner& pilot, Position boat, const imc::RouteRequest& request,
                           const control::SpeedTable& speeds);

/// The same to a home, which may be a quay: the way then ends at the nearest safe place, up to 500 m from it.
imc::RouteReply plan_route_home(const RoutePlanner& pilot, Position boat, const imc::RouteRequest& request,
                                const control::SpeedTable& speeds);

}  // namespace lutra::routing
