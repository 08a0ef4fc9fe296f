#include "imc/msg/home_route_request.hpp"
#include "imc/msg/plan_service.hpp"
#include "imc/msg/route_reply.hpp"
#include "imc/msg/route_request.hpp"
#include "kit/chart_keys.hpp"
#include "kit/general_keys.hpp"
#include "kit/own_position.hpp"
#include "routing/route_plan.hpp"
#include "routing/sounded_shoals.hpp"

namespace lutra {
namespace {

class PathPlanner final : public Task {
public:
  explicit PathPlanner(Context& context) : Task{context} {
    subscribe<imc::RouteRequest>([this](const imc::RouteRequest& request, const imc::Message& message) {
      answer(request, message.header, false);
    });
    subscribe<imc::HomeRouteRequest>([this](const imc::HomeRouteRequest& home, const imc::Message& message) {
      if (Position{home.lat, home.lon}.is_valid())
        answer({home.request_id, "home", home.lat, home.lon}, message.header, true);
    });
    subscribe<imc::SoundedShoal>([this](const imc::SoundedShoal& shoal) { shoals_.hear(shoal); });
  }

  void on_start() override {
    if (chart_.path().empty()) return report_ok(chart_.problem());
    publish(imc::PlanService{imc::PlanService::Kind::route});
    report_boot("{}", chart_.problem());
    chart_.load([this] { chart_.planner() ? report_ok() : report_fault("{}", chart_.problem()); });
  }

private:
  void answer(imc::RouteRequest request, const imc::Header& asker, bool is_home) {
    const auto refuse = [&](std::string why) {
      reply(asker, imc::RouteReply{.request_id = request.request_id, .info = std::move(why)});
    };
    const auto boat = position_.fresh();
    if (!chart_.planner()) return refuse(chart_.problem());
    if (!boat) return refuse("the boat's position is not known");
    if (!can_offload()) return refuse("too many requests are waiting");
    if (request.speed == 0) {
      request.speed = static_cast<float>(speed_mps_);
      request.speed_units = imc::SpeedUnits::meters_ps;
    }
    offload(
        [planner = chart_.planner(), shoals = shoals_, request, is_home, boat = *boat, speeds = speeds_.table()] {
          const auto local = shoals.planner_for(*planner, boat, {request.lat, request.lon});
          return (is_home ? routing::plan_route_home : routing::plan_route)(local ? *local : *planner, boat, request,
                                                                            speeds);
        },
        [this, asker, is_home](const imc::RouteReply& route) {
          // The failsafes ask for the way home all day.
          if (route.plan && !is_home)
            log_info("a route of {:.0f} m takes {:.0f} s and {:.0f} Wh", route.length, route.duration, route.energy);
          reply(asker, route);
        },
        20ms);
  }

  Parameter<double> speed_mps_{
      this,
      "Default Speed",
      {.initial = 1.5, .unit = "m/s", .about = "Where a request gives none", .min = 0.1, .for_operators = true}};
  kit::ChartKeys chart_{this};
  kit::SpeedKeys speeds_{this};
  kit::OwnPosition position_{this};
  routing::SoundedShoals shoals_;
};
LUTRA_TASK(PathPlanner, "Plan.PathPlanner",
           "Finds a safe route to a goal on the chart, for a RouteRequest and for the generator's plan `go`.");

}  // namespace
}  // namespace lutra
