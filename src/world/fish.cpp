#include "world/fish.hpp"

#include <algorithm>

#include "chart/water.hpp"

namespace lutra::world {
namespace {

constexpr double edge_margin_m = 1;
constexpr double bottom_margin_m = 0.5;

double towards(double value, double wanted, double most) { return value + std::clamp(wanted - value, -most, most); }

}  // namespace

Habitat::Habitat(Position origin, std::shared_ptr<const SeaBed> sea_bed, double least_depth_m,
                 const chart::Points& area_m)
    : origin_{origin}, sea_bed_{std::move(sea_bed)} {
  if (!area_m.empty()) area_.emplace(chart::Shape::polygon(area_m).mended().areas());
  for (const NorthEast corner_m : area_m) bounds_.include(corner_m);
  if (!sea_bed_) return;
  const chart::Shape water = chart::safe_water(sea_bed_->chart(), least_depth_m - sea_bed_->water_level_m());
  water_.emplace(water);
  if (!area_m.empty() || water.is_empty()) return;
  const auto [low, high] = water.bounds();
  for (const chart::Point corner : {low, high, chart::Point{low.north, high.east}, chart::Point{high.north, low.east}})
    bounds_.include(offset_between(origin_, sea_bed_->chart().plane().to_position(corner)));
}

chart::Point Habitat::on_chart(NorthEast place_m) const { return sea_bed_->point_of(displaced(origin_, place_m)); }

bool Habitat::contains(NorthEast place_m) const {
  return (!area_ || area_->clearance_m(place_m) > edge_margin_m) &&
         (!water_ || water_->clearance_m(on_chart(place_m)) > edge_margin_m);
}

bool Habitat::lets_pass(NorthEast from_m, NorthEast to_m) const {
  return !(area_ && area_->comes_within(from_m, to_m, edge_margin_m)) &&
         !(water_ && water_->comes_within(on_chart(from_m), on_chart(to_m), edge_margin_m));
}

double Habitat::bottom_m(NorthEast place_m) const {
  return sea_bed_ ? sea_bed_->depth_m(displaced(origin_, place_m)).value_or(HUGE_VAL) : HUGE_VAL;
}

std::optional<NorthEast> Habitat::draw_place(const chart::Points& area_m, Random& random) const {
  constexpr int most_tries = 20000;
  chart::Box box = area_m.empty() ? bounds_ : chart::Box{};
  for (const NorthEast corner_m : area_m) box.include(corner_m);
  const auto within =
      area_m.empty() ? std::nullopt : std::optional{chart::Outline{chart::Shape::polygon(area_m).mended().areas()}};
  for (int tries = 0; tries < most_tries && !box.is_empty(); ++tries) {
    const NorthEast place_m{random.uniform(box.low.north, box.high.north), random.uniform(box.low.east, box.high.east)};
    if ((!within || within->contains(place_m)) && contains(place_m)) return place_m;
  }
  return std::nullopt;
}

Fish::Fish(const Habits& habits, std::shared_ptr<const Habitat> habitat, NorthEast start_m, const Random& random)
    : habits_{habits},
      habitat_{std::move(habitat)},
      random_{random},
      heading_rad_{random_.uniform(-pi, pi)},
      bottom_m_{habitat_->bottom_m(start_m)},
      wanted_heading_rad_{heading_rad_} {
  wanted_depth_m_ = habits_.depth_m.draw(random_);
  last_ = next_ = {start_m, std::min(wanted_depth_m_, std::max(0.0, bottom_m_ - bottom_margin_m))};
}

Fish::Whereabouts Fish::at(double elapsed_s) {
  while (next_at_s_ < elapsed_s) step();
  const double to_go = std::min(next_at_s_ - elapsed_s, 1.0);
  return {next_.place_m + (last_.place_m - next_.place_m) * to_go,
          next_.depth_m + (last_.depth_m - next_.depth_m) * to_go};
}

void Fish::begin_bout() {
  bout_left_s_ = -habits_.bout_s * std::log(1 - random_.uniform());
  wanted_speed_mps_ = 0;
  if (random_.uniform() < habits_.resting_share) return;
  wanted_speed_mps_ = habits_.speed_mps.draw(random_);
  wanted_heading_rad_ = heading_rad_ + random_.normal(habits_.turning_rad);
  wanted_depth_m_ = habits_.depth_m.draw(random_);
}

void Fish::step() {
  constexpr double acceleration_mps2 = 0.2;
  constexpr double turn_rate_radps = 0.5;
  constexpr double dive_rate_mps = 0.1;
  constexpr double wander_rad = 0.05;
  constexpr double look_ahead_s = 8;
  constexpr double sounding_period_s = 5;
  last_ = next_;
  ++next_at_s_;
  if (--bout_left_s_ <= 0) begin_bout();
  speed_mps_ = towards(speed_mps_, wanted_speed_mps_, acceleration_mps2);
  if (speed_mps_ == 0) return;

  wanted_heading_rad_ += random_.normal(wander_rad);
  heading_rad_ = towards(heading_rad_, wanted_heading_rad_, turn_rate_radps);
  const auto is_clear = [&](double heading_rad) {
    return habitat_->lets_pass(last_.place_m, last_.place_m + NorthEast::polar(look_ahead_s * speed_mps_, heading_rad));
  };
  // Try ever larger turns to either side until the way is clear. If none is, the fish stays where it is.
  for (int tries = 0; tries < 16; ++tries) {
    const double turn_rad = (tries % 2 == 0 ? 1 : -1) * std::ceil(tries / 2.0) * pi / 8;
    if (!is_clear(heading_rad_ + turn_rad)) continue;
    heading_rad_ += turn_rad;
    if (tries > 0) wanted_heading_rad_ = heading_rad_ + turn_rad;
    next_.place_m = last_.place_m + NorthEast::polar(speed_mps_, heading_rad_);
    break;
  }
  if (std::fmod(next_at_s_, sounding_period_s) == 0) bottom_m_ = habitat_->bottom_m(next_.place_m);
  next_.depth_m =
      std::min(towards(last_.depth_m, wanted_depth_m_, dive_rate_mps), std::max(0.0, bottom_m_ - bottom_margin_m));
}

}  // namespace lutra::world
