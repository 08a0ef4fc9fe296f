#include <set>

#include "imc/msg/zones_control.hpp"
#include "imc/msg/zones_state.hpp"
#include "scenario/keys.hpp"
#include "scenario/promises/zone_outline.hpp"
#include "scenario/simulated_vessel.hpp"
#include "zones/zone_file.hpp"
#include "zones/zone_message.hpp"

namespace lutra::scenario {
namespace {

// A [Zone NAME] of a scenario.
struct PlannedZone {
  ZoneOutline outline;
  zones::Zone zone;
  double sent_at_s = 0;
  double lifted_at_s = HUGE_VAL;
};

// The operator who sends the zones: to each station, and straight to each boat that has none. They repeat an order
// until it is answered, and leave out from then on the zones that were refused.
class ZoneOrders final : public Element {
public:
  ZoneOrders(const ElementContext& context, std::vector<PlannedZone> planned)
      : scheduler_{context.scheduler},
        fleet_{context.fleet},
        origin_{context.scenario.origin},
        start_time_s_{context.scenario.start_time_s},
        planned_{std::move(planned)} {
    for (SimulatedVessel& vessel : fleet_) {
      const auto sits_there = [&](const SimulatedVessel& boat) {
        return boat.is_boat() && (boat.shore() != nullptr ? boat.shore() : &boat) == &vessel;
      };
      if (std::ranges::any_of(fleet_, sits_there)) add_desk(vessel);
      if (!vessel.is_boat()) continue;
      vessel.watch({imc::ZonesState::message_id}, [this, &vessel](const imc::Message& message) {
        if (message.origin.is_local()) digests_[&vessel] = message.body.as<imc::ZonesState>()->digest;
      });
    }
  }

  void sample() override {
    const double time_s = to_seconds(scheduler_.elapsed());
    for (Desk& desk : desks_) {
      if (!desk.order) make_order(desk, time_s);
      if (!desk.order || time_s < desk.repeat_at_s) continue;
      desk.repeat_at_s = time_s + 10;
      desk.vessel->send(*desk.order);
    }
    std::vector<ZoneOutline> outlines;
    for (SimulatedVessel& boat : fleet_) {
      const Desk* desk = desk_of(boat);
      if (desk == nullptr) continue;
      outlines.clear();
      for (const std::size_t index : desk->accepted) outlines.push_back(planned_[index].outline);
      if (room_among_m(outlines, offset_between(origin_, boat.boat().truth().position())) < 0) inside_s_ += 0.2;
    }
  }

  Figures figures() const override {
    const auto lacks_them = [&](const SimulatedVessel& boat) {
      const Desk* desk = desk_of(boat);
      const auto digest = digests_.find(&boat);
      return desk != nullptr &&
             (digest == digests_.end() || digest->second != zones_of(*desk, desk->accepted).digest());
    };
    return {{"zones_refused", refusals_},
            {"boats_without_zones", std::ranges::count_if(fleet_, lacks_them)},
            {"in_zones_s", inside_s_}};
  }

  void draw(Sketch& sketch) const override {
    for (const PlannedZone& planned : planned_) {
      std::vector<NorthEast> ring_m = planned.outline.corners_m;
      ring_m.push_back(ring_m.front());
      sketch.lines.push_back({ring_m, R"(stroke="#c11f1f" stroke-width="1.5" stroke-dasharray="6 3")", false});
    }
    sketch.keys.emplace_back("zones", "#c11f1f");
  }

private:
  using Indices = std::set<std::size_t>;

  struct Desk {
    SimulatedVessel* vessel = nullptr;
    zones::Zones configured;
    Indices accepted;
    Indices refused;
    Indices ordered;
    std::optional<imc::ZonesControl> order;
    double repeat_at_s = 0;
    std::uint32_t sent_at_s = 0;
  };

  void add_desk(SimulatedVessel& vessel) {
    Desk& desk = desks_.emplace_back(Desk{&vessel, zones::configured_zones(vessel.config())});
    vessel.watch({imc::ZonesControl::message_id}, [this, &desk](const imc::Message& message) {
      const auto& answer = *message.body.as<imc::ZonesControl>();
      if (!message.origin.is_local() || answer.type == imc::ZonesControl::Type::request || !desk.order ||
          answer.request_id != desk.order->request_id)
        return;
      desk.order.reset();
      if (answer.type == imc::ZonesControl::Type::success) return static_cast<void>(desk.accepted = desk.ordered);
      ++refusals_;
      desk.repeat_at_s = to_seconds(scheduler_.elapsed()) + 1;
      for (const std::size_t index : desk.ordered) {
        if (!desk.accepted.contains(index)) desk.refused.insert(index);
      }
    });
  }

  const Desk* desk_of(const SimulatedVessel& boat) const {
    const auto desk = std::ranges::find(desks_, boat.shore() != nullptr ? boat.shore() : &boat, &Desk::vessel);
    return boat.is_boat() && desk != desks_.end() ? &*desk : nullptr;
  }

  void make_order(Desk& desk, double time_s) const {
    Indices due;
    for (std::size_t index = 0; index < planned_.size(); ++index) {
      if (time_s >= planned_[index].sent_at_s && time_s < planned_[index].lifted_at_s && !desk.refused.contains(index))
        due.insert(index);
    }
    if (due == desk.accepted) return;
    if (due != std::exchange(desk.ordered, due)) desk.repeat_at_s = 0;
    desk.sent_at_s = std::max(desk.sent_at_s + 1, static_cast<std::uint32_t>(start_time_s_ + time_s));
    desk.order = {.request_id = static_cast<std::uint16_t>(desk.sent_at_s),
                  .zones = zones::to_message(zones_of(desk, due), desk.sent_at_s, "the operator")};
  }

  // A zone replaces a configured one of its name. Of several operating areas, the last in the file counts.
  zones::Zones zones_of(const Desk& desk, const Indices& indices) const {
    zones::Zones zones;
    for (auto index = indices.rbegin(); index != indices.rend(); ++index) {
      if (zones.find(planned_[*index].zone.name) == nullptr) zones.add(planned_[*index].zone);
    }
    for (const zones::Zone& zone : desk.configured.all()) {
      if (zones.find(zone.name) == nullptr) zones.add(zone);
    }
    return zones;
  }

  const world::Scheduler& scheduler_;
  std::list<SimulatedVessel>& fleet_;
  Position origin_;
  double start_time_s_;
  std::vector<PlannedZone> planned_;
  std::list<Desk> desks_;
  std::map<const SimulatedVessel*, std::string> digests_;
  int refusals_ = 0;
  double inside_s_ = 0;
};

PlannedZone read_zone(const Section& section, const std::string& name, Position origin, zones::Zones& keep_outs) {
  const auto corners = [&](const std::string& zone_name) {
    return [&, zone_name](const std::string& text) {
      const auto numbers_m = parse_value<Numbers>(text);
      if (numbers_m.size() % 2 != 0) throw InputError{"a zone's corners are NORTH,EAST each"};
      PlannedZone planned{{zone_name, to_points(numbers_m)}, {zone_name}};
      for (const NorthEast corner_m : planned.outline.corners_m)
        planned.zone.corners.push_back(displaced(origin, corner_m));
      zones::Zones alone;
      (zone_name.empty() ? alone : keep_outs).add(planned.zone);
      return planned;
    };
  };
  Keys keys{&section};
  const auto keep_out = keys.read("Keep Out", corners(name));
  const auto area = keys.read("Operating Area", corners(""));
  const double sent_at_s = keys.number("Sent At", 0, 1e9).value_or(0);
  const double lifted_at_s = keys.number("Lifted At", sent_at_s, 1e9).value_or(HUGE_VAL);
  keys.refuse_others();
  if (keep_out.has_value() == area.has_value())
    throw InputError{section.place, "[{}] needs either 'Keep Out' or 'Operating Area'", section.name};
  const PlannedZone& given = keep_out ? *keep_out : *area;
  return {given.outline, given.zone, sent_at_s, lifted_at_s};
}

ElementMaker read_zone_orders(const Config& config, const Scenario& scenario) {
  std::vector<PlannedZone> planned;
  zones::Zones keep_outs;
  for (const Section& section : config.sections()) {
    if (const auto [kind, name] = first_word_and_rest(section.name); kind == "Zone")
      planned.push_back(read_zone(section, name, scenario.origin, keep_outs));
  }
  if (planned.empty()) return {};
  return [planned](const ElementContext& context) { return std::make_unique<ZoneOrders>(context, planned); };
}

}  // namespace

ElementKind zones_kind() {
  return {.named_sections = {"Zone"},
          .figures = {"zones_refused", "boats_without_zones", "in_zones_s"},
          .read = read_zone_orders};
}

}  // namespace lutra::scenario
