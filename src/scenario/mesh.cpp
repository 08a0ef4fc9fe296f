#include <set>

#include "imc/msg/mesh_packet.hpp"
#include "imc/msg/state_report.hpp"
#include "mesh/frame.hpp"
#include "scenario/keys.hpp"
#include "scenario/simulated_vessel.hpp"

namespace lutra::scenario {
namespace {

// The first byte of a probe packet. No frame of the link starts with it.
constexpr std::uint8_t probe_mark = 0xF0;
constexpr Duration probe_period = 3s;
constexpr Duration probe_patience = 30s;
constexpr double never_s = 1e6;
constexpr double least_move_m = 40;

struct Setup {
  world::Air::Settings air;
  std::optional<double> relay_dies_s;
};

bool is_signal(const world::Burst& burst) {
  return mesh::kind_of((burst.acknowledged != nullptr ? *burst.acknowledged : burst).payload) ==
         mesh::FrameType::signal;
}

// Connects the nodes' radios and scores the mesh. Routes are tested by use: each node is given a probe packet, which
// must arrive at a gateway.
class MeshElement final : public Element {
public:
  MeshElement(const ElementContext& context, const Setup& setup)
      : scheduler_{context.scheduler},
        scenario_{context.scenario},
        random_{context.seeds.fork("probes")},
        air_{std::make_shared<world::Air>(setup.air, context.seeds.fork("air"))} {
    for (SimulatedVessel& vessel : context.fleet) {
      if (vessel.is_mesh_node()) enrol(vessel, context.fleet);
    }
    for (SimulatedVessel& vessel : context.fleet) {
      vessel.watch({imc::MeshPacket::message_id, imc::StateReport::message_id},
                   [this, id = vessel.id()](const imc::Message& message) { hear(id, message); });
    }
    air_->on_sent = [this](const world::Burst& burst) {
      air_bytes_ += burst.bytes_on_air;
      if (is_signal(burst)) node_with(*burst.sender).signal_bytes += burst.bytes_on_air;
    };
    air_->on_taken = [this](const world::Burst& burst, const world::Transceiver& receiver) {
      if (is_signal(burst)) return;
      ++node_with(receiver).frames_taken;
      used_at_[std::minmax(node_with(*burst.sender).vessel->id(), node_with(receiver).vessel->id())] =
          scheduler_.elapsed();
    };
    if (setup.relay_dies_s) scheduler_.at(from_seconds(*setup.relay_dies_s), [this] { kill_busiest_relay(); });
    scheduler_.at(scenario_.duration - probe_patience, [this] { begin_round("reconnected_share"); });
  }

  void sample() override {
    bool has_lost_one = false;
    for (auto& [id, node] : nodes_) {
      SimulatedVessel& vessel = *node.vessel;
      node.radio().place_m = offset_between(scenario_.origin, vessel.boat().truth().position());
      const bool is_on = vessel.is_on() && node.radio().is_switched_on;
      const bool has_uplink = is_on && node.is_gateway && (id == node.shore || vessel.has_radio());
      has_lost_one = has_lost_one || (node.is_on && !is_on) || (node.has_uplink && !has_uplink);
      node.is_on = is_on;
      node.has_uplink = has_uplink;
      if (node.cut_off_at_m)
        node.moved_m = std::max(node.moved_m, (node.radio().place_m - *node.cut_off_at_m).length());
    }
    find_paths();
    if (scheduler_.elapsed() == 0s) begin_round("formed_s");
    if (has_lost_one) begin_round("rerouted_s");
  }

  Figures figures() const override {
    const double node_seconds = to_seconds(scheduler_.elapsed()) * static_cast<double>(nodes_.size());
    Figures figures{{"air_bytes_per_s", air_bytes_ / node_seconds}, {"hops_deep", depth_}, {"movers", 0}};
    double expected = 0;
    double delivered = 0;
    for (const auto& [id, node] : nodes_) {
      figures["overhead_bytes_per_s"] += node.signal_bytes / node_seconds;
      figures["overhead_peak_bytes_per_s"] =
          std::max(figures["overhead_peak_bytes_per_s"], node.signal_bytes / to_seconds(scheduler_.elapsed()));
      figures["movers"] += node.moved_m > least_move_m ? 1 : 0;
      // The last period's report may still be on its way.
      for (std::int64_t period = 0; id != node.shore && period < scheduler_.elapsed() / node.report_period - 1;
           ++period) {
        if (node.periods_without_path.contains(period)) continue;
        ++expected;
        delivered += node.periods_reported.contains(period) ? 1 : 0;
      }
    }
    if (expected > 0) figures["delivered_share"] = delivered / expected;
    for (const Round& round : rounds_) {
      const auto left = static_cast<double>(round.awaited.size());
      if (round.count == 0) continue;
      const double value = round.figure == "reconnected_share" ? 1 - left / static_cast<double>(round.count)
                           : left > 0                          ? never_s
                                                               : to_seconds(round.last_arrival - round.begun_at);
      figures[round.figure] = std::max(figures[round.figure], value);
    }
    return figures;
  }

  void draw(Sketch& sketch) const override {
    for (auto first = nodes_.begin(); first != nodes_.end(); ++first) {
      const auto& [id, node] = *first;
      for (auto second = std::next(first); second != nodes_.end(); ++second) {
        const auto used = used_at_.find({id, second->first});
        const bool is_used = used != used_at_.end() && scheduler_.elapsed() - used->second < probe_patience;
        if (is_used || (node.is_on && second->second.is_on && air_->is_in_range(node.radio(), second->second.radio())))
          sketch.lines.push_back({{node.radio().place_m, second->second.radio().place_m},
                                  is_used ? R"(stroke="#007a5a" stroke-width="2.5")" : R"(stroke="#aab6bf")"});
      }
      const char* colour = !node.is_on ? "#d02020" : node.has_uplink ? "#5a2ca0" : "#1c2833";
      sketch.dots.push_back(
          {node.radio().place_m, fmt::format(R"(r="{}" fill="{}")", node.is_on && !node.has_uplink ? 4 : 8, colour)});
    }
    sketch.keys.insert(sketch.keys.end(), {{"gateway", "#5a2ca0"},
                                           {"link in use at the end", "#007a5a"},
                                           {"in range", "#8a969f"},
                                           {"dead node", "#d02020"}});
  }

private:
  struct Node {
    SimulatedVessel* vessel = nullptr;
    bool is_gateway = false;
    imc::SystemId shore = imc::no_system;
    Duration report_period{};
    bool is_on = false;
    bool has_uplink = false;
    std::optional<int> hops;
    std::optional<NorthEast> cut_off_at_m;
    double moved_m = 0;
    double signal_bytes = 0;
    std::size_t frames_taken = 0;
    std::set<std::int64_t> periods_without_path;
    std::set<std::int64_t> periods_reported;

    world::Transceiver& radio() const { return vessel->deck().transceiver; }
  };

  struct Round {
    std::string figure;
    Duration begun_at;
    Duration last_arrival;
    std::set<imc::SystemId> awaited;
    std::size_t count = 0;
  };

  void enrol(SimulatedVessel& vessel, std::list<SimulatedVessel>& fleet) {
    const auto key = [&](const char* section, const char* name, const char* otherwise) {
      const std::string value = vessel.config().value(section, name);
      return value.empty() ? otherwise : value;
    };
    const auto shore = std::ranges::find(fleet, key("Transports.Mesh", "Shore", "lutra-shore"), &SimulatedVessel::name);
    if (shore == fleet.end()) throw InputError{"the Shore of {}'s mesh is none of the vessels", vessel.name()};
    Node& node =
        nodes_[vessel.id()] = {&vessel, parse_value<bool>(key("Transports.Mesh", "Gateway", "false")), shore->id(),
                               from_seconds(parse_value<double>(key("Transports.Link", "State Report Period", "10")))};
    node.radio().join(air_);
    by_radio_[&node.radio()] = &node;
  }

  Node& node_with(const world::Transceiver& radio) { return *by_radio_.at(&radio); }

  void find_paths() {
    std::vector<Node*> reached;
    for (auto& [id, node] : nodes_) {
      node.hops = node.has_uplink ? std::optional{0} : std::nullopt;
      if (node.hops) reached.push_back(&node);
    }
    for (std::size_t next = 0; next < reached.size(); ++next) {
      const int hops = reached[next]->hops.value_or(0);
      if (scheduler_.elapsed() == 0s) depth_ = std::max(depth_, hops);
      for (auto& [id, node] : nodes_) {
        if (node.hops || !node.is_on || !air_->is_in_range(node.radio(), reached[next]->radio())) continue;
        node.hops = hops + 1;
        reached.push_back(&node);
      }
    }
    for (auto& [id, node] : nodes_) {
      if (!node.hops) node.periods_without_path.insert(scheduler_.elapsed() / node.report_period);
      if (!node.hops && node.is_on && !node.cut_off_at_m) node.cut_off_at_m = node.radio().place_m;
    }
  }

  void kill_busiest_relay() {
    const auto busiest = std::ranges::max_element(nodes_, {}, [](const auto& entry) {
      return entry.second.is_gateway || !entry.second.is_on ? 0 : 1 + entry.second.frames_taken;
    });
    busiest->second.vessel->set_power(false);
  }

  void begin_round(const std::string& figure) {
    Round& round = rounds_.emplace_back(Round{figure, scheduler_.elapsed(), scheduler_.elapsed()});
    for (const auto& [id, node] : nodes_) {
      if (figure == "reconnected_share" ? !node.is_on || !node.cut_off_at_m : node.hops.value_or(0) == 0) continue;
      round.awaited.insert(id);
      scheduler_.after(from_seconds(random_.uniform(0.05, 0.5)),
                       [this, number = rounds_.size() - 1, node_id = id] { probe(number, node_id); });
    }
    round.count = round.awaited.size();
  }

  void probe(std::size_t number, imc::SystemId id) {
    const Round& round = rounds_.at(number);
    if (!round.awaited.contains(id) || scheduler_.elapsed() > round.begun_at + probe_patience) return;
    const Node& node = nodes_.at(id);
    node.vessel->publish(
        imc::MeshPacket{imc::MeshPacket::Op::send,
                        node.shore,
                        2,
                        {probe_mark, static_cast<std::uint8_t>(number), static_cast<std::uint8_t>(number >> 8)}});
    scheduler_.after(probe_period, [this, number, id] { probe(number, id); });
  }

  void hear(imc::SystemId at, const imc::Message& message) {
    const auto sender = nodes_.find(message.header.source);
    if (message.body.as<imc::StateReport>() != nullptr && sender != nodes_.end() && sender->second.shore == at)
      sender->second.periods_reported.insert(from_seconds(message.header.time_s - scenario_.start_time_s) /
                                             sender->second.report_period);
    const auto* packet = message.body.as<imc::MeshPacket>();
    if (packet == nullptr || packet->op != imc::MeshPacket::Op::received || packet->data.size() != 3 ||
        packet->data[0] != probe_mark || !nodes_.contains(at) || !nodes_.at(at).has_uplink)
      return;
    Round& round = rounds_.at(packet->data[1] | packet->data[2] << 8);
    if (round.awaited.erase(packet->node) != 0) round.last_arrival = scheduler_.elapsed();
  }

  world::Scheduler& scheduler_;
  const Scenario& scenario_;
  Random random_;
  std::shared_ptr<world::Air> air_;
  std::map<imc::SystemId, Node> nodes_;
  std::map<const world::Transceiver*, Node*> by_radio_;
  std::vector<Round> rounds_;
  std::map<std::pair<imc::SystemId, imc::SystemId>, Duration> used_at_;
  double air_bytes_ = 0;
  int depth_ = 0;
};

ElementMaker read_mesh(const Config& config, const Scenario& scenario) {
  Keys keys{config.find("Mesh")};
  const Setup setup{{keys.number("Range", 1, 1e5).value_or(world::Air::Settings{}.range_m),
                     keys.number("Fringe", 0, 1e5).value_or(0), keys.number("Loss", 0, 100).value_or(0) / 100},
                    keys.number("Busiest Relay Dies", 0, to_seconds(scenario.duration))};
  keys.refuse_others();
  return [setup](const ElementContext& context) {
    return std::ranges::any_of(context.fleet, &SimulatedVessel::is_mesh_node)
               ? std::make_unique<MeshElement>(context, setup)
               : nullptr;
  };
}

}  // namespace

ElementKind mesh_kind() {
  return {{"Mesh"},
          {},
          {"formed_s", "rerouted_s", "delivered_share", "overhead_bytes_per_s", "overhead_peak_bytes_per_s",
           "air_bytes_per_s", "hops_deep", "movers", "reconnected_share"},
          {},
          read_mesh};
}

}  // namespace lutra::scenario
