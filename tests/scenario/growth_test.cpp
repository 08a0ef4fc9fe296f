#include <catch2/catch.hpp>
#include <sqlite3.h>

#include "imc/msg/tbr_fish_tag.hpp"
#include "link/inbox.hpp"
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

TEST_CASE("the ids of old detections are left to the spool, and crowd out no order's") {
  link::Inbox inbox;
  const Bytes bytes{1};
  const auto is_let_through = [&](std::uint64_t id, bool is_spooled, std::uint32_t clock_ms) {
    const link::Segment segment{
        .id = id, .total_bytes = 1, .wants_receipt = true, .is_spooled = is_spooled, .bytes = bytes};
    return inbox.add(segment, clock_ms).whole.has_value();
  };
  REQUIRE(is_let_through(1, false, 0));
  for (std::uint64_t id = 3; id < 10'000; ++id) is_let_through(id, true, 0);
  CHECK_FALSE(is_let_through(3, true, 599'000));

  for (std::uint32_t id = 10'000; id <= 20'000; ++id) is_let_through(id, true, id * 1000);
  constexpr std::uint32_t end_ms = 20'000'000;
  CHECK_FALSE(is_let_through(19'000, true, end_ms));
  CHECK(is_let_through(18'000, true, end_ms));
  CHECK_FALSE(is_let_through(1, false, end_ms));
  CHECK(is_let_through(2, false, end_ms));
}

TEST_CASE("a long track is thinned, and still reaches from end to end") {
  scenario::DrawnTrack track;
  for (int north_m = 0; north_m <= 100'000; ++north_m) track.add({static_cast<double>(north_m), 0});
  CHECK(track.points_m().size() <= scenario::DrawnTrack::most_points);
  CHECK(track.points_m().front().north == 0);
  CHECK(track.points_m().back().north > 99'950);
}
