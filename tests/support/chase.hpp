#pragma once

#include <list>

#include "base/random.hpp"
#include "hunt/hunter.hpp"
#include "imc/msg/polygon_vertex.hpp"
#include "tracking/detections.hpp"
#include "tracking/estimate_message.hpp"

namespace lutra::test {

/// Hunters and the real estimator in a simple sea, with no tasks. Unlike those of Pack, the boats drift, take time to
/// turn and to get up speed, and hear by chance.
class Chase {
public:
  struct Fish {
    chart::Point place;
    double slowest_mps = 0.3;
    double fastest_mps = 0.8;
    double turning_rad = 0.3;           ///< Into each bout.
    std::optional<double> seaward_rad;  ///< If set, each bout turns from this.
    double resting_share = 0;
    bool is_carried = true;
    double school_m = 0;  ///< If set, it keeps this near the first fish.
    bool is_sending = true;

    double heading_rad = 0;
    double speed_mps = 0;
    double next_ping_s = 0;
    std::optional<double> first_heard_s;
    int pings = 0;  ///< These two count from `score_after_s` after it was first heard.
    std::vector<double> errors_m;

    double tracked_share(double within_m = 20) const {
      const auto tracked = std::ranges::count_if(errors_m, [&](double error_m) { return error_m <= within_m; });
      return static_cast<double>(tracked) / std::max(pings, 1);
    }

    double median_error_m() const {
      std::vector<double> sorted = errors_m;
      std::ranges::sort(sorted);
      return sorted.empty() ? HUGE_VAL : sorted[sorted.size() / 2];
    }
  };

  struct Boat {
    imc::SystemId id;
    hunt::Hunter hunter;
    chart::Point place;
    double heading_rad = 0;
    double rpm = 0;
    double loudest_rpm = 0;  ///< Of the faster propeller.
    std::optional<chart::Point> leg_end;
    control::Speed speed;
    bool has_arrived = false;
    bool is_dead = false;
    double sprinted_s = 0;
    double crept_s = 0;
  };

  Chase(std::shared_ptr<const routing::RoutePlanner> planner, std::uint64_t seed)
      : planner_{std::move(planner)}, random_{seed}, swimming_{random_.fork("fish")}, pinging_{random_.fork("tags")} {}

  /// The fish's tags are numbered from 200. Call it once the fish have been added.
  void start(const chart::Box& area, const chart::Points& starts) {
    imc::Hunt order{.interval = static_cast<float>(longest_interval_s)};
    for (std::size_t i = 0; i < fish.size(); ++i) {
      order.tags += std::to_string(200 + i) + ",";
      fish[i].heading_rad = swimming_.uniform(-pi, pi);
      fish[i].next_ping_s = pinging_.uniform(0, longest_interval_s);
      begin_bout(fish[i]);
    }
    for (const chart::Point corner : {area.low, chart::Point{area.low.north, area.high.east}, area.high,
                                      chart::Point{area.high.north, area.low.east}}) {
      const Position position = planner_->plane().to_position(corner);
      order.area.emplace_back(imc::PolygonVertex{position.lat_rad, position.lon_rad});
    }
    for (const chart::Point place : starts) {
      const auto id = static_cast<imc::SystemId>(boats.size() + 1);
      boats.push_back({id, hunt::Hunter{order, {}, planner_, id, {}}, place});
    }
  }

  void run(double span_s) {
    run_until(span_s, [] { return false; });
  }

  /// @return whether `is_over` came true in that time.
  bool run_until(double span_s, const std::function<bool()>& is_over) {
    for (const double end_s = now_s + span_s; now_s < end_s;) {
      now_s += step_s;
      for (std::size_t i = 0; i < fish.size(); ++i) {
        swim(fish[i]);
        if (now_s >= fish[i].next_ping_s) send(i);
      }
      for (Code& code : codes_) carry(code);
      codes_.remove_if([&](const Code& code) { return code.is_estimated; });
      for (Boat& boat : boats) step(boat);
      if (is_over()) return true;
    }
    return false;
  }

  bool all_are(hunt::Phase phase) const {
    return std::ranges::all_of(boats,
                               [&](const Boat& boat) { return boat.is_dead || boat.hunter.state().phase == phase; });
  }

  NorthEast current_mps;
  double range_m = 430;
  double shortest_interval_s = 30;
  double longest_interval_s = 90;
  bool keeps_whole_seconds = false;
  double score_after_s = 600;
  std::vector<Fish> fish;

  std::list<Boat> boats;
  double now_s = 0;
  double least_room_m = HUGE_VAL;
  std::function<void(const Fish&, const std::vector<imc::SystemId>& heard_by, const tracking::Fix*)> on_ping;

private:
  static constexpr double step_s = 0.5;
  static constexpr double code_s = 3;
  static constexpr double sound_mps = 1485;
  static constexpr double depth_m = 3;

  struct Code {
    std::size_t fish;
    double sent_s;
    chart::Point from;
    std::map<imc::SystemId, std::pair<chart::Point, double>> places_and_rpms;
    std::vector<imc::SystemId> heard_by;
    bool is_over = false;
    bool is_estimated = false;
  };

  static Instant at(double time_s) { return Instant{from_seconds(time_s)}; }

  void begin_bout(Fish& one) {
    one.heading_rad = one.seaward_rad.value_or(one.heading_rad) + swimming_.normal(one.turning_rad);
    one.speed_mps = swimming_.uniform() < one.resting_share ? 0 : swimming_.uniform(one.slowest_mps, one.fastest_mps);
  }

  void swim(Fish& one) {
    constexpr double bout_s = 120;
    if (std::fmod(now_s, 1) != 0) return;
    if (swimming_.uniform() < 1 / bout_s) begin_bout(one);
    one.heading_rad += swimming_.normal(0.05);
    const chart::Point to_school = fish.front().place - one.place;
    const bool strays = one.school_m > 0 && to_school.length() > one.school_m;
    if (strays) one.heading_rad = to_school.bearing_rad();
    const chart::Point next = one.place + (one.is_carried ? current_mps : NorthEast{}) +
                              NorthEast::polar(strays ? one.fastest_mps : one.speed_mps, one.heading_rad);
    if (planner_->afloat().outline().contains(next)) {
      one.place = next;
    } else {
      one.heading_rad += swimming_.uniform(-pi / 2, pi / 2);
    }
  }

  void send(std::size_t index) {
    Fish& one = fish[index];
    const double interval_s = pinging_.uniform(shortest_interval_s, longest_interval_s);
    const double sent_s = one.next_ping_s;
    one.next_ping_s += keeps_whole_seconds ? std::round(interval_s) : interval_s;
    if (!one.is_sending) return;
    Code& code = codes_.emplace_back(index, sent_s, one.place);
    for (const Boat& boat : boats) code.places_and_rpms[boat.id] = {boat.place, 0};
  }

  void carry(Code& code) {
    if (code.is_over) {
      if (now_s >= code.sent_s + code_s + 1) estimate(code);
      return;
    }
    code.is_over = now_s >= code.sent_s + code_s;
    for (const Boat& boat : boats) {
      auto& [place, rpm] = code.places_and_rpms[boat.id];
      rpm = std::max(rpm, boat.loudest_rpm);
      if (code.is_over && !boat.is_dead) receive(code, boat.id, place, rpm);
    }
  }

  void receive(Code& code, imc::SystemId id, chart::Point place, double rpm) {
    const double way_m = std::hypot((place - code.from).length(), depth_m);
    const double half_m = range_m * (rpm < 120 ? 1 - 0.65 * rpm / 120 : 0.35 - 0.0003 * (rpm - 120));
    if (rpm > 330 || random_.uniform() > 1 / (1 + std::exp(4.75 * (way_m / half_m - 1))) ||
        hunt::is_in_shadow(*planner_, place, code.from))
      return;
    const double echo_m = random_.uniform() < 0.05 ? random_.uniform(3, 60) : 0;
    const double stamp_s = code.sent_s + (way_m + echo_m + random_.normal(0.55)) / sound_mps;
    const double snr_db = 68 - 20 * std::log10(way_m * range_m / half_m) - 0.015 * way_m + random_.normal(3);
    tracker_.add({.tag = code.fish,
                  .receiver = id,
                  .time_s = stamp_s,
                  .place_m = place,
                  .tag_depth_m = depth_m,
                  .snr_db = snr_db,
                  .is_under_way = rpm > 0});
    code.heard_by.push_back(id);
    if (!fish[code.fish].first_heard_s) fish[code.fish].first_heard_s = now_s;
    const study::Tag tag{"S256", static_cast<std::uint32_t>(200 + code.fish)};
    for (Boat& boat : boats)
      boat.hunter.hear(tag, id, planner_->plane().to_position(place), at(now_s - code_s), stamp_s, snr_db);
  }

  void estimate(Code& code) {
    code.is_estimated = true;
    std::optional<tracking::Fix> own;
    for (const tracking::Fix& fix : tracker_.update()) {
      const Position position = planner_->plane().to_position(fix.place_m);
      const auto estimate =
          tracking::estimate_of<imc::TagEstimate>("S256-" + std::to_string(200 + fix.tag), fix, position, 0);
      for (Boat& boat : boats) boat.hunter.hear(estimate, at(fix.time_s));
      if (fix.tag == code.fish && std::abs(fix.time_s - code.sent_s) < 1) own = fix;
    }
    Fish& one = fish[code.fish];
    if (on_ping) on_ping(one, code.heard_by, own ? &*own : nullptr);
    if (!one.first_heard_s || now_s < *one.first_heard_s + score_after_s) return;
    ++one.pings;
    if (own && own->sigma_m <= 100) one.errors_m.push_back((own->place_m - code.from).length());
  }

  void step(Boat& boat) {
    if (boat.is_dead) return;
    boat.hunter.set_drift(current_mps);
    const mission::Order order =
        boat.hunter.update({at(now_s), planner_->plane().to_position(boat.place), boat.has_arrived});
    if (order.kind != mission::Order::Kind::carry_on) {
      boat.has_arrived = false;
      boat.leg_end.reset();
    }
    if (order.kind == mission::Order::Kind::steer) {
      boat.leg_end = planner_->plane().to_point({order.path.end_lat, order.path.end_lon});
      boat.speed = {order.path.speed, order.path.speed_units};
    }
    move(boat);
    // One estimator stands for those of all boats. It is the last boat's.
    if (&boat == &boats.back() && std::fmod(now_s, 1) == 0) {
      tracker_.log.receiver = boat.id;
      tracker_.log.add({now_s, boat.place, boat.loudest_rpm});
    }
    if (std::fmod(now_s + boat.id, 4) != 0) return;
    least_room_m = std::min(least_room_m, planner_->deep().outline().clearance_m(boat.place));
    const imc::HuntState state = boat.hunter.state();
    for (Boat& other : boats) other.hunter.hear(state, boat.id, at(now_s));
  }

  // As an Otter does: it turns on the spot at 19° a second, and takes five seconds to get up speed.
  void move(Boat& boat) const {
    constexpr double rpm_per_mps = 380;
    constexpr double turn_radps = 0.33;
    double wanted_rpm = 0;
    double steering_rpm = 0;
    if (boat.leg_end) {
      const chart::Point way = *boat.leg_end - boat.place;
      const NorthEast current = current_mps.rotated(-way.bearing_rad());
      wanted_rpm = boat.speed.units == imc::SpeedUnits::rpm
                       ? boat.speed.value
                       : std::min(boat.speed.value - current.north, 2.4) * rpm_per_mps;
      const double crab_rad = std::asin(std::clamp(current.east * rpm_per_mps / wanted_rpm, -0.7, 0.7));
      const double error_rad = wrap_angle(way.bearing_rad() - crab_rad - boat.heading_rad);
      boat.heading_rad += std::clamp(error_rad, -turn_radps * step_s, turn_radps * step_s);
      steering_rpm = std::min(3000 * std::abs(error_rad), 600.0);
      if (std::abs(error_rad) > pi / 6) wanted_rpm = 0;
      boat.has_arrived = way.length() < 3;
      (boat.speed.units == imc::SpeedUnits::rpm ? boat.crept_s : boat.sprinted_s) += step_s;
    }
    boat.rpm = std::min(wanted_rpm, boat.rpm + 200 * step_s);
    boat.loudest_rpm = boat.rpm + steering_rpm;
    boat.place = boat.place + (current_mps + NorthEast::polar(boat.rpm / rpm_per_mps, boat.heading_rad)) * step_s;
  }

  std::shared_ptr<const routing::RoutePlanner> planner_;
  Random random_;
  Random swimming_;
  Random pinging_;
  tracking::Tracker tracker_{tracking::boat_settings};
  std::list<Code> codes_;
};

}  // namespace lutra::test
