#include "world/shared_fish.hpp"

#include <catch2/catch.hpp>

namespace lutra {
namespace {

constexpr double fish_start_s = 1.8e9;
const Position fish_start = Position::from_degrees(65, 5);

// The true times at which one process's boat hears the fish, from 60 s after the fish's start.
std::vector<double> arrivals_in_own_world(double late_s, NorthEast boat_m, const std::string& name,
                                          std::uint64_t seed) {
  world::Scheduler scheduler{fish_start_s + late_s};
  world::Boat boat{[&] { return world::Boat::Time{scheduler.elapsed(), scheduler.unix_time_s()}; }};
  boat.place(displaced(fish_start, boat_m));
  world::Hydrophone hydrophone{scheduler, Random{1}};
  std::vector<double> times_s;
  hydrophone.on_delivered = [&](const world::Hydrophone::Delivered& heard) {
    if (heard.tag == 200 && heard.true_time_s > fish_start_s + 60) times_s.push_back(heard.true_time_s);
  };
  hydrophone.start();
  hydrophone.open({}, {.baud = 115200});
  const world::SharedFish fish{
      scheduler,
      boat,
      hydrophone,
      name,
      {{{.code = {.tag = 200}, .programme = {.interval_s = {7, 13}}}}, fish_start, fish_start_s, seed, 110}};
  scheduler.run_until(from_seconds(600 - late_s));
  return times_s;
}

std::size_t count_within(const std::vector<double>& ones_s, const std::vector<double>& others_s, double within_s) {
  return static_cast<std::size_t>(std::ranges::count_if(ones_s, [&](double one_s) {
    return std::ranges::any_of(others_s, [&](double other_s) { return std::abs(one_s - other_s) < within_s; });
  }));
}

TEST_CASE("worlds that start at different times hear the same pings of a shared fish", "[world][fish]") {
  const auto first_s = arrivals_in_own_world(0.3, {}, "kari", 1);
  REQUIRE(first_s.size() > 40);
  CHECK(count_within(first_s, arrivals_in_own_world(21.7, {}, "ola", 1), 1e-4) > first_s.size() * 2 / 3);
  // Sound takes up to 40 ms more to a boat that lies 60 m away.
  const auto apart_s = arrivals_in_own_world(21.7, {60, 0}, "ola", 1);
  CHECK(count_within(first_s, apart_s, 0.042) > first_s.size() * 2 / 3);
  CHECK(count_within(first_s, apart_s, 1e-4) < first_s.size() / 4);
  CHECK(count_within(first_s, arrivals_in_own_world(0.3, {}, "kari", 2), 0.042) < 3);
}

}  // namespace
}  // namespace lutra
