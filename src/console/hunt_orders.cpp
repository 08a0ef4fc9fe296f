#include "console/hunt_orders.hpp"

#include "imc/msg/hunt.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/polygon_vertex.hpp"
#include "mission/plan.hpp"

namespace lutra::console {

Order hunt_order(const Form& form, std::uint16_t request_id) {
  const auto measure = [&](const char* name, double most) { return static_cast<float>(form.number(name, 0, most, 0)); };
  imc::Hunt maneuver{.tags = join(form.texts("tags"), ","),
                     .interval = measure("interval_s", 3600),
                     .distance = measure("distance_m", 1000),
                     .speed = measure("speed", 10),
                     .duration = static_cast<std::uint32_t>(form.number("duration_s", 0, 1e7, 0)),
                     .ending = form.flag("go_home") ? imc::Hunt::Ending::go_home : imc::Hunt::Ending::wait};
  for (const Form& corner : form.forms("area"))
    maneuver.area.emplace_back(imc::PolygonVertex{corner.position().lat_rad, corner.position().lon_rad});
  if (maneuver.tags.empty() || maneuver.area.size() < 3)
    throw InputError{"a hunt needs a tag, and an area of at least three corners"};
  const imc::PlanControl request{
      .request_id = request_id, .plan_id = "hunt", .arg = mission::plan_of("hunt", {maneuver})};
  return {"hunt for " + join(form.texts("tags")), plan_question(request), true};
}

}  // namespace lutra::console
