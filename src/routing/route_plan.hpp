#pragma once

#include "imc/msg/route_reply.hpp"
#include "imc/msg/route_request.hpp"
#include "routing/route_planner.hpp"

namespace lutra::routing {

/// The planner's route as a plan of Gotos. An invalid request gets a reply with the reason.
imc::RouteReply plan_route(const RoutePlanner& planner, Position boat, const imc::RouteRequest& request,
                           const control::SpeedTable& speeds);

/// The same to a home, which may be a quay: the way then ends at the nearest safe place, up to 500 m from it.
imc::RouteReply plan_route_home(const RoutePlanner& planner, Position boat, const imc::RouteRequest& request,
                                const control::SpeedTable& speeds);

}  // namespace lutra::routing
