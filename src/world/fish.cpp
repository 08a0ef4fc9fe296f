#include "world/fish.hpp"

#include <algorithm>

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
  water_ = sea_bed_->water(least_depth_m);
  if (!area_m.empty() || sea_bed_->chart().coverage().is_empty()) return;
  const auto [low, high] = sea_bed_->chart().coverage().bounds();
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

std::optional<NorthEast> Habitat::way_to_land_m(NorthEast place_m) const {
  if (!sea_bed_) return std::nullopt;
  const chart::Point point = on_chart(place_m);
  return sea_bed_->land().nearest_edge(point) - point;
}

std::optional<NorthEast> Habitat::draw_place(const chart::Points& area_m, Random& random, double offshore_m) const {
  constexpr int most_tries = 20000;
  chart::Box box = area_m.empty() ? bounds_ : chart::Box{};
  for (const NorthEast corner_m : area_m) box.include(corner_m);
  const auto within =
      area_m.empty() ? std::nullopt : std::optional{chart::Outline{chart::Shape::polygon(area_m).mended().areas()}};
  for (int tries = 0; tries < most_tries && !box.is_empty(); ++tries) {
    const NorthEast place_m{random.uniform(box.low.north, box.high.north), random.uniform(box.low.east, box.high.east)};
    if ((within && !within->contains(place_m)) || !contains(place_m)) continue;
    if (std::isinf(offshore_m) || way_to_land_m(place_m).value_or(NorthEast{}).length() <= offshore_m) return place_m;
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
  if (habits_.behaviour == Behaviour::dead && !std::isinf(bottom_m_)) wanted_depth_m_ = bottom_m_;
  if (habits_.behaviour == Behaviour::migrating)
    heading_rad_ = wanted_heading_rad_ = *(habits_.seaward_rad = habits_.seaward_rad.value_or(heading_rad_));
  has_land_to_port_ = heading_rad_ < 0;
  wanted_offshore_m_ = habits_.offshore_m.high;
  last_ = next_ = {start_m, std::min(wanted_depth_m_, std::max(0.0, bottom_m_ - bottom_margin_m))};
}

Fish::Whereabouts Fish::at(double elapsed_s) {
  if (habits_.behaviour == Behaviour::dead) return last_;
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
  const double base_rad = habits_.behaviour == Behaviour::migrating ? *habits_.seaward_rad : heading_rad_;
  wanted_heading_rad_ = base_rad + random_.normal(habits_.turning_rad);
  wanted_depth_m_ = habits_.depth_m.draw(random_);
  if (habits_.behaviour != Behaviour::shore) return;
  constexpr double turning_back_share = 0.25;
  wanted_offshore_m_ = habits_.offshore_m.draw(random_);
  if (random_.uniform() < turning_back_share) has_land_to_port_ = !has_land_to_port_;
}

// Heads along the land, and the more towards it or away from it the farther it is from the distance that it wants.
void Fish::follow_shore() {
  constexpr double closing_m = 10;
  const auto way_m = habitat_->way_to_land_m(last_.place_m);
  if (!way_m) return;
  const double off_land_rad = pi / 2 - std::atan((way_m->length() - wanted_offshore_m_) / closing_m);
  wanted_heading_rad_ = way_m->bearing_rad() + (has_land_to_port_ ? off_land_rad : -off_land_rad);
}

void Fish::step() {
  constexpr double acceleration_mps2 = 0.2;
  constexpr double turn_rate_radps = 0.5;
  constexpr double dive_rate_mps = 0.1;
  constexpr double wander_rad = 0.05;
  constexpr double sounding_period_s = 5;
  last_ = next_;
  ++next_at_s_;
  if (--bout_left_s_ <= 0) begin_bout();
  if (habits_.behaviour == Behaviour::shore && wanted_speed_mps_ > 0) follow_shore();
  if (school_ && (school_->place_m - last_.place_m).length() > school_->radius_m) {
    wanted_heading_rad_ = (school_->place_m - last_.place_m).bearing_rad();
    wanted_speed_mps_ = habits_.speed_mps.high;
  }
  speed_mps_ = towards(speed_mps_, wanted_speed_mps_, acceleration_mps2);
  if (speed_mps_ == 0 && (current_mps_ * habits_.carried_share).length() == 0) return;

  wanted_heading_rad_ += random_.normal(wander_rad);
  // A roaming fish's turn is counted from its own heading, and may be over half a circle.
  if (habits_.behaviour != Behaviour::roaming || school_)
    wanted_heading_rad_ = heading_rad_ + wrap_angle(wanted_heading_rad_ - heading_rad_);
  heading_rad_ = towards(heading_rad_, wanted_heading_rad_, turn_rate_radps);
  move();
  if (std::fmod(next_at_s_, sounding_period_s) == 0) bottom_m_ = habitat_->bottom_m(next_.place_m);
  next_.depth_m =
      std::min(towards(last_.depth_m, wanted_depth_m_, dive_rate_mps), std::max(0.0, bottom_m_ - bottom_margin_m));
}

// Tries ever larger turns to either side until the way is clear. If none is, the fish stays where it is. The current
// turns with it, as water does along a shore.
void Fish::move() {
  constexpr double look_ahead_s = 8;
  const NorthEast velocity_mps = NorthEast::polar(speed_mps_, heading_rad_) + current_mps_ * habits_.carried_share;
  for (int tries = 0; tries < 16; ++tries) {
    const double turn_rad = (tries % 2 == 0 ? 1 : -1) * std::ceil(tries / 2.0) * pi / 8;
    const NorthEast turned_mps = velocity_mps.rotated(turn_rad);
    if (!habitat_->lets_pass(last_.place_m, last_.place_m + turned_mps * look_ahead_s)) continue;
    heading_rad_ += turn_rad;
    if (tries > 0) wanted_heading_rad_ = heading_rad_ + turn_rad;
    next_.place_m = last_.place_m + turned_mps;
    return;
  }
}

}  // namespace lutra::world
