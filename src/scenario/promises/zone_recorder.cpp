#include "scenario/promises/zone_recorder.hpp"

#include "imc/msg/zones_control.hpp"
#include "storage/file.hpp"
#include "zones/zone_file.hpp"
#include "zones/zone_message.hpp"

namespace lutra::scenario {
namespace {

std::vector<ZoneOutline> outlines_of(const zones::Zones& zones, Position origin) {
  std::vector<ZoneOutline> outlines;
  for (const zones::Zone& zone : zones.all()) {
    ZoneOutline& outline = outlines.emplace_back(ZoneOutline{zone.name});
    for (const Position corner : zone.corners) outline.corners_m.push_back(offset_between(origin, corner));
  }
  return outlines;
}

}  // namespace

ZoneRecorder::ZoneRecorder(SimulatedVessel& vessel, Position origin, Moment::Zones& zones)
    : id_{vessel.id()}, origin_{origin}, zones_{zones} {
  zones_.binding = outlines_of(zones::configured_zones(vessel.config()), origin);
  vessel.watch({imc::ZonesControl::message_id}, [this](const imc::Message& message) { hear(message); });
  // A restart may swallow the answer, though the boat has stored the zones.
  vessel.watch({imc::Zones::message_id}, [this](const imc::Message& message) {
    if (!zones_.is_awaiting_answer || !message.origin.is_local()) return;
    if (zones::from_message(*message.body.as<imc::Zones>()) != last_offered_) return;
    zones_.is_awaiting_answer = false;
    zones_.binding = outlines_of(last_offered_, origin_);
  });
}

void ZoneRecorder::hear(const imc::Message& message) {
  using Type = imc::ZonesControl::Type;
  const auto& control = *message.body.as<imc::ZonesControl>();
  const auto* sent = control.zones.as<imc::Zones>();
  if (control.type == Type::request && message.header.destination == id_ && sent != nullptr) {
    storage::attempt(
        [&] { offered_[control.request_id] = outlines_of(last_offered_ = zones::from_message(*sent), origin_); });
    zones_.is_awaiting_answer = true;
  }
  if (control.type == Type::request || !message.origin.is_local()) return;
  zones_.is_awaiting_answer = false;
  zones_.refusal = control.info;
  if (control.type == Type::success && offered_.contains(control.request_id))
    zones_.binding = offered_.at(control.request_id);
}

}  // namespace lutra::scenario
