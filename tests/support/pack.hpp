#pragma once

#include <list>

#include "base/random.hpp"
#include "chart/fjord.hpp"
#include "hunt/hunter.hpp"
#include "imc/msg/polygon_vertex.hpp"

namespace lutra::test {

/// Hunters on the fjord with no tasks: boats that go exactly as ordered, and an estimator that is never wrong.
class Pack {
public:
  static constexpr std::uint32_t tag = 200;

  struct Boat {
    imc::SystemId id;
    hunt::Hunter hunter;
    chart::Point place;
    std::optional<chart::Point> leg_end;
    double speed_mps = 0;
    bool has_arrived = false;
    bool is_dead = false;
    std::optional<mission::Order> last_word;  ///< That it is done, or has failed.
    double sailed_m = 0;
    double quiet_s = 0;
    int pings_heard = 0;
    chart::Points stops;  ///< Where it has been quiet for a whole interval and code.

    hunt::Phase phase() const { return hunter.state().phase; }
  };

  static std::shared_ptr<const routing::RoutePlanner> planner() {
    static const auto shared = std::make_shared<const routing::RoutePlanner>(
        std::make_shared<const chart::Chart>(chart::invented_fjord()), routing::RouteRules{});
    return shared;
  }

  static imc::Hunt order_for(const chart::Box& box) {
    imc::Hunt order{.tags = "201, 200", .interval = 13};
    for (const chart::Point corner :
         {box.low, chart::Point{box.low.north, box.high.east}, box.high, chart::Point{box.high.north, box.low.east}}) {
      const Position position = planner()->plane().to_position(corner);
      order.area.emplace_back(imc::PolygonVertex{position.lat_rad, position.lon_rad});
    }
    return order;
  }

  Pack(const imc::Hunt& order, const chart::Points& starts) {
    for (const chart::Point start : starts) {
      const auto id = static_cast<imc::SystemId>(boats.size() + 1);
      boats.push_back({id, hunt::Hunter{order, {}, planner(), id, {}}, start});
    }
  }

  Boat& operator[](int id) { return *std::next(boats.begin(), id - 1); }

  void run(double span_s) {
    run_until(span_s, [] { return false; });
  }

  /// @return whether `is_over` came true in that time.
  bool run_until(double span_s, const std::function<bool()>& is_over) {
    for (const double end_s = now_s + span_s; now_s < end_s;) {
      now_s += step_s;
      if (fish) fish = *fish + fish_mps * step_s;
      if (now_s >= next_ping_s_ + code_s) ping();
      for (Boat& boat : boats) step(boat);
      if (is_over()) return true;
    }
    return false;
  }

  bool all_are(hunt::Phase phase) const {
    return std::ranges::all_of(boats, [&](const Boat& boat) { return boat.is_dead || boat.phase() == phase; });
  }

  std::list<Boat> boats;
  std::optional<chart::Point> fish;
  NorthEast fish_mps;
  bool is_linked = true;
  double now_s = 0;
  int pings = 0;
  double least_room_m = HUGE_VAL;

private:
  static constexpr double step_s = 0.5;
  static constexpr double code_s = 3;

  Instant now() const { return Instant{from_seconds(now_s)}; }

  void step(Boat& boat) {
    if (boat.is_dead || boat.last_word) return;
    const mission::Order order =
        boat.hunter.update({now(), planner()->plane().to_position(boat.place), boat.has_arrived});
    using Kind = mission::Order::Kind;
    if (order.kind == Kind::done || order.kind == Kind::fail) boat.last_word = order;
    if (order.kind != Kind::carry_on) {
      boat.has_arrived = false;
      boat.leg_end.reset();
    }
    if (order.kind == Kind::steer) {
      boat.leg_end = planner()->plane().to_point({order.path.end_lat, order.path.end_lon});
      boat.speed_mps = order.path.speed;
    }
    move(boat);
    for (Boat& other : boats) {
      if (is_linked && std::fmod(now_s, 2) == 0) other.hunter.hear(boat.hunter.state(), boat.id, now());
    }
  }

  void move(Boat& boat) {
    boat.quiet_s = boat.leg_end ? 0 : boat.quiet_s + step_s;
    if (boat.quiet_s == 13 + code_s) boat.stops.push_back(boat.place);
    if (!boat.leg_end) return;
    const chart::Point way = *boat.leg_end - boat.place;
    const double step_m = std::min(boat.speed_mps * step_s, way.length());
    boat.place = boat.place + way * (step_m / std::max(way.length(), 1e-9));
    boat.sailed_m += step_m;
    boat.has_arrived = way.length() < 2;
    least_room_m = std::min(least_room_m, planner()->deep().outline().clearance_m(boat.place));
  }

  void ping() {
    const Instant sent_at{from_seconds(std::exchange(next_ping_s_, next_ping_s_ + random_.uniform(7, 13)))};
    if (!fish) return;
    ++pings;
    const Position position = planner()->plane().to_position(*fish);
    for (Boat& boat : boats) {
      if (boat.is_dead || boat.quiet_s < code_s || (boat.place - *fish).length() > 430 ||
          hunt::is_in_shadow(*planner(), boat.place, *fish))
        continue;
      ++boat.pings_heard;
      for (Boat& other : boats) {
        if (!is_linked && other.id != boat.id) continue;
        other.hunter.hear({"S256", tag}, boat.id, planner()->plane().to_position(boat.place), sent_at);
        other.hunter.hear({"S256-200", 0, position.lat_rad, position.lon_rad, 5, static_cast<float>(fish_mps.north),
                           static_cast<float>(fish_mps.east), 2, 1, 7, 13},
                          sent_at);
      }
    }
  }

  Random random_{1};
  double next_ping_s_ = 5;
};

}  // namespace lutra::test
