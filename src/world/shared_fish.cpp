#include "world/shared_fish.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace lutra::world {
namespace {

chart::Points square_of(double half_side_m) {
  return {{-half_side_m, -half_side_m},
          {-half_side_m, half_side_m},
          {half_side_m, half_side_m},
          {half_side_m, -half_side_m}};
}

}  // namespace

SharedFish::SharedFish(Scheduler& scheduler, Boat& boat, Hydrophone& hydrophone, std::string_view name,
                       const Settings& settings)
    : scheduler_{scheduler},
      start_time_s_{settings.start_time_s},
      sound_{scheduler, {}, settings.start, boat.sea_bed(), Random{settings.seed}.fork("sound")} {
  constexpr double scatter_m = 100;
  const auto habitat =
      std::make_shared<const Habitat>(settings.start, boat.sea_bed(), least_depth_m, square_of(settings.range_m));
  for (const TagKind& tag : settings.tags) {
    const Random seeds = Random{settings.seed}.fork(fmt::format("{}-{}", tag.code.protocol, tag.code.tag));
    Random start = seeds.fork("start");
    const auto start_m = swimmers_.empty() ? std::nullopt : habitat->draw_place(square_of(scatter_m), start);
    swimmers_.push_back({tag, Fish{{}, habitat, start_m.value_or(NorthEast{}), seeds.fork("swimming")},
                         TagTimer{tag.programme, seeds.fork("tag")}});
  }
  sound_.add_listener(boat, hydrophone, name);
  for (Swimmer& swimmer : swimmers_) await_ping(swimmer);
}

void SharedFish::await_ping(Swimmer& swimmer) {
  const double now_s = scheduler_.unix_time_s() - start_time_s_;
  do {
    swimmer.pings_at_s += swimmer.timer.next_wait_s();
  } while (swimmer.pings_at_s < now_s);
  scheduler_.after(from_seconds(swimmer.pings_at_s - now_s), [this, &swimmer] {
    Sound::Transmission transmission{swimmer.tag.code, swimmer.body.at(swimmer.pings_at_s), [](std::size_t) {}};
    if (const auto step_m = swimmer.tag.depth_step_m) {
      const double count = (transmission.from.depth_m - swimmer.tag.depth_at_zero_m) / *step_m;
      transmission.code.data = static_cast<int>(std::clamp(std::round(count), 0.0, 255.0));
    }
    sound_.send(transmission);
    await_ping(swimmer);
  });
}

}  // namespace lutra::world
