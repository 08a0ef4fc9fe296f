#pragma once

#include <list>

#include "base/error.hpp"
#include "hunt/census_findings.hpp"
#include "hunt/census_taker.hpp"
#include "support/pack.hpp"
#include "tracking/detections.hpp"
#include "tracking/estimate_message.hpp"

namespace lutra::test {

/// A census on the fjord with no tasks: boats that go exactly as ordered, wandering fish, and the real estimator.
/// The boats share one estimator while they are linked, and each uses its own otherwise.
class CensusSea {
public:
  static constexpr double epoch_s = 1.78e9;

  struct Fish {
    std::uint32_t number;
    chart::Point place;
    double top_speed_mps = 0.5;
    NorthEast velocity_mps;
    double turns_at_s = 0;
    double pings_at_s = 0;
    std::optional<double> heard_at_s;
    std::optional<double> located_at_s;  ///< By an estimate within 20 m of the truth, with a sigma under 20 m.
  };

  struct Boat {
    Boat(imc::SystemId own_id, const imc::Census& order, chart::Point start, const hunt::Defaults& defaults)
        : id{own_id},
          taker{std::make_shared<hunt::CensusTaker>(hunt::CensusTerms{order, sheet, Pack::planner()->plane()}, ledger,
                                                    sheet)},
          hunter{order, defaults, Pack::planner(), own_id, {}},
          place{start} {
      taker->set_clock(epoch_s, Instant{}, epoch_s);
      hunter.set_errand(taker);
    }

    imc::SystemId id;
    study::TagSheet sheet;
    hunt::CensusLedger ledger;
    hunt::LedgerCursor cursor;
    std::shared_ptr<hunt::CensusTaker> taker;
    hunt::Hunter hunter;
    tracking::Tracker tracker{tracking::boat_settings};
    chart::Point place;
    std::optional<chart::Point> leg_end;
    bool has_arrived = false;
    bool is_dead = false;
    double speed_mps = 0;
    double rpm = 0;
    double quiet_s = 0;     ///< Since it last ran its propellers.
    double creeping_s = 0;  ///< Since it last sprinted.
  };

  static imc::Census order_for(const chart::Box& box) {
    return {.tags = "any", .area = Pack::order_for(box).area, .interval = 90};
  }

  CensusSea(const imc::Census& order, const chart::Points& starts, std::uint64_t seed = 1,
            const hunt::Defaults& defaults = {})
      : random_{seed} {
    for (const chart::Point start : starts)
      boats.emplace_back(static_cast<imc::SystemId>(boats.size() + 1), order, start, defaults);
  }

  Boat& operator[](int id) { return *std::next(boats.begin(), id - 1); }

  void add_fish(chart::Point place, double top_speed_mps = 0.5) {
    fish.push_back({.number = static_cast<std::uint32_t>(fish.size() + 201),
                    .place = place,
                    .top_speed_mps = top_speed_mps,
                    .pings_at_s = now_s + random_.uniform(0, 60)});
  }

  /// Adds fish at random places, which then keep inside the box.
  void stock(std::size_t count, const chart::Box& box) {
    pen_ = box;
    while (fish.size() < count) {
      const chart::Point place{random_.uniform(box.low.north, box.high.north),
                               random_.uniform(box.low.east, box.high.east)};
      if (is_habitat(place)) add_fish(place);
    }
  }

  /// One boat hears a tag that is not there.
  void hear_noise(Boat& boat, std::uint32_t number) {
    detect(boat, number, now_s - code_s, 10, random_.uniform(0, 100));
  }

  /// @return whether `is_over` came true in that time.
  bool run(double span_s, const std::function<bool()>& is_over = {}) {
    for (const double end_s = now_s + span_s; now_s < end_s;) {
      now_s += 1;
      for (Fish& one : fish) swim(one);
      estimate();
      for (Boat& boat : boats) step(boat);
      if (is_over && is_over()) return true;
    }
    return false;
  }

  std::size_t heard() const {
    return std::ranges::count_if(fish, [](const Fish& one) { return one.heard_at_s.has_value(); });
  }
  std::size_t located() const {
    return std::ranges::count_if(fish, [](const Fish& one) { return one.located_at_s.has_value(); });
  }

  std::list<Boat> boats;
  std::vector<Fish> fish;
  double range_m = 380;  ///< Shorter than the boats believe.
  double false_ids_each_hour = 2;
  bool is_linked = true;
  double now_s = 0;
  double least_room_m = HUGE_VAL;

private:
  static constexpr double code_s = 3;

  Instant now() const { return Instant{from_seconds(now_s)}; }
  bool reaches(const Boat& from, const Boat& to) const { return !to.is_dead && (is_linked || from.id == to.id); }

  bool is_habitat(chart::Point place) const {
    const chart::Point off_m = place - pen_.middle();
    return std::abs(off_m.north) < pen_.span().north / 2 && std::abs(off_m.east) < pen_.span().east / 2 &&
           Pack::planner()->deep().outline().contains(place);
  }

  void swim(Fish& one) {
    if (now_s >= one.turns_at_s) {
      one.turns_at_s = now_s + random_.uniform(30, 210);
      const double speed_mps = random_.uniform() < 0.25 ? 0 : one.top_speed_mps * random_.uniform(0.4, 1);
      one.velocity_mps = NorthEast::polar(speed_mps, one.velocity_mps.bearing_rad() + random_.normal(1.2));
    }
    if (std::fmod(now_s, 4) == 0 && !is_habitat(one.place + one.velocity_mps * 8))
      one.velocity_mps = one.velocity_mps * -1;
    one.place = one.place + one.velocity_mps;
    if (now_s < one.pings_at_s + code_s) return;
    const double sent_s = std::exchange(one.pings_at_s, one.pings_at_s + std::floor(random_.uniform(30, 91)));
    for (Boat& boat : boats) {
      const double distance_m = std::hypot((boat.place - one.place).length(), 5);
      const double reach = boat.quiet_s < code_s ? 0.33 : 1;
      if (boat.is_dead || boat.creeping_s < code_s ||
          random_.uniform() > 0.85 / (1 + std::exp(5 * (distance_m / (reach * range_m) - 1))) ||
          hunt::is_in_shadow(*Pack::planner(), boat.place, one.place))
        continue;
      const double path_m = distance_m + random_.normal(0.6) + (random_.uniform() < 0.05 ? random_.uniform(3, 60) : 0);
      detect(boat, one.number, sent_s + path_m / 1480,
             68 - 20 * std::log10(distance_m / reach) - 0.015 * distance_m + random_.normal(3), 5.5);
      if (!one.heard_at_s) one.heard_at_s = now_s;
    }
  }

  void detect(const Boat& boat, std::uint32_t number, double time_s, double snr_db, double depth_m) {
    tracking::Arrival arrival{number, boat.id, epoch_s + time_s, boat.place, 0, 0.5, depth_m, snr_db};
    arrival.is_under_way = boat.quiet_s < code_s;
    for (Boat& other : boats) {
      if (!reaches(boat, other)) continue;
      other.taker->hear({"S256", number}, {arrival.time_s, boat.id, boat.place}, other.id == boat.id);
      other.hunter.hear({"S256", number}, boat.id, Pack::planner()->plane().to_position(boat.place),
                        Instant{from_seconds(time_s)}, arrival.time_s, snr_db);
      if (!is_linked || other.id == first_alive().id) other.tracker.add(arrival);
    }
  }

  Boat& first_alive() { return *std::ranges::find(boats, false, &Boat::is_dead); }

  void estimate() {
    for (Boat& boat : boats) {
      for (const tracking::Fix& fix : boat.tracker.update()) {
        const Position position = Pack::planner()->plane().to_position(fix.place_m);
        const auto estimate =
            tracking::estimate_of<imc::TagEstimate>("S256-" + std::to_string(fix.tag), fix, position, 0);
        for (Boat& other : boats) {
          if (!reaches(boat, other)) continue;
          other.taker->hear(estimate, fix.time_s);
          other.hunter.hear(estimate, Instant{from_seconds(fix.time_s - epoch_s)});
        }
        const auto one = std::ranges::find(fish, fix.tag, &Fish::number);
        if (one != fish.end() && !one->located_at_s && fix.sigma_m < 20 && (fix.place_m - one->place).length() < 20)
          one->located_at_s = now_s;
      }
    }
  }

  void step(Boat& boat) {
    if (boat.is_dead) return;
    const chart::Plane& plane = Pack::planner()->plane();
    const mission::Order order = boat.hunter.update({now(), plane.to_position(boat.place), boat.has_arrived});
    using Kind = mission::Order::Kind;
    if (order.kind == Kind::fail) throw Error{"{}", order.why};
    if (order.kind == Kind::steer) {
      const bool creeps = order.path.speed_units == imc::SpeedUnits::rpm;
      boat.leg_end = plane.to_point({order.path.end_lat, order.path.end_lon});
      boat.rpm = creeps ? order.path.speed : hunt::sprint_rpm;
      boat.speed_mps = 0.9 * order.path.speed * (creeps ? hunt::creep_mps / hunt::creep_rpm : 1);
    }
    if (order.kind == Kind::drift) boat.leg_end.reset();
    if (!boat.leg_end) boat.rpm = 0;
    boat.quiet_s = boat.leg_end ? 0 : boat.quiet_s + 1;
    boat.creeping_s = boat.rpm > hunt::creep_rpm ? 0 : boat.creeping_s + 1;
    boat.tracker.log.receiver = boat.id;
    boat.tracker.log.add({epoch_s + now_s, boat.place, boat.rpm});
    const chart::Point way = boat.leg_end.value_or(boat.place) - boat.place;
    boat.place = boat.place + way * std::min(boat.speed_mps / std::max(way.length(), 1e-9), 1.0);
    boat.has_arrived = boat.leg_end && way.length() < 2;
    if (boat.leg_end) least_room_m = std::min(least_room_m, Pack::planner()->deep().outline().clearance_m(boat.place));
    if (boat.quiet_s > code_s && random_.uniform() < false_ids_each_hour / 3600) hear_noise(boat, random_.next() % 200);
    if (std::fmod(now_s, 3) == 0) broadcast(boat);
  }

  void broadcast(Boat& boat) {
    std::vector<imc::Any> records = boat.taker->take_news();
    if (std::fmod(now_s, 6) == 0)
      std::ranges::copy(boat.cursor.next(boat.ledger, epoch_s, boat.id), std::back_inserter(records));
    const imc::HuntState state = boat.hunter.state();
    for (Boat& other : boats) {
      if (other.id == boat.id || !reaches(boat, other) || random_.uniform() < 0.05) continue;
      other.hunter.hear(state, boat.id, now());
      other.taker->hear(boat.taker->call(), boat.id, now());
      for (const imc::Any& record : records) other.ledger.merge(record, epoch_s + now_s);
    }
  }

  Random random_;
  chart::Box pen_ = chart::Box::around({}, 1e5);
};

}  // namespace lutra::test
