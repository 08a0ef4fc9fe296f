#include <catch2/catch.hpp>
#include <sqlite3.h>

#include "imc/msg/tbr_fish_tag.hpp"
#include "link/spool.hpp"
#include "scenario/drawn_track.hpp"
#include "storage/scratch_folder.hpp"

using namespace lutra;

TEST_CASE("a spool that has seen days of detections keeps few of them in memory") {
  const storage::ScratchFolder folder;
  const auto before_bytes = sqlite3_memory_used();
  link::Spool spool{folder / "Link.db", 100'000, 1};
  link::Spool::Work work;
  for (int second = 0; second < 5000; ++second)
    work.arrived.push_back({2, {{static_cast<double>(second), 2}, imc::TBRFishTag{}}});
  REQUIRE(spool.carry_out(work).problem.empty());
  CHECK(sqlite3_memory_used() - before_bytes > 0);
  CHECK(sqlite3_memory_used() - before_bytes < 300'000);
}

TEST_CASE("a long track is thinned, and still reaches from end to end") {
  scenario::DrawnTrack track;
  for (int north_m = 0; north_m <= 100'000; ++north_m) track.add({static_cast<double>(north_m), 0});
  CHECK(track.points_m().size() <= scenario::DrawnTrack::most_points);
  CHECK(track.points_m().front().north == 0);
  CHECK(track.points_m().back().north > 99'950);
}
