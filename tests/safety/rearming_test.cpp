#include "safety/rearming.hpp"

#include <catch2/catch.hpp>

#include "base/text.hpp"
#include "base/text_file.hpp"
#include "imc/msg/plan_specification.hpp"
#include "safety/voyage_files.hpp"
#include "storage/file.hpp"
#include "storage/scratch_folder.hpp"
#include "support/paths.hpp"
#include "support/places.hpp"

using namespace lutra;
using namespace lutra::safety;
using Catch::Contains;
using Verdict = Rearming::Verdict;

TEST_CASE("the satellites' time runs on between fixes, and needs their date") {
  using Valid = imc::GpsFix::Validity;
  imc::GpsFix fix{.validity = Valid::valid_pos | Valid::valid_time, .utc_year = 2026, .utc_month = 6, .utc_day = 1};
  SatelliteClock clock;
  clock.hear(fix, Instant{5s});
  CHECK_FALSE(clock.time_s(Instant{5s}));
  fix.validity |= Valid::valid_date;
  clock.hear(fix, Instant{5s});
  CHECK(clock.time_s(Instant{65s}) == parse_iso_time("2026-06-01T00:01:00Z"));
}

TEST_CASE("a boat arms itself only within five minutes, away from home, and after its warning") {
  const auto [absence_s, range_m, first] = GENERATE(table<std::optional<double>, std::optional<double>, Verdict>({
      {299, 21, Verdict::warn},
      {301, 21, Verdict::too_late},
      {301, std::nullopt, Verdict::too_late},
      {-3600, 21, Verdict::too_late},
      {10, 19, Verdict::too_near},
      {std::nullopt, 21, Verdict::wait},
      {10, std::nullopt, Verdict::wait},
  }));
  Rearming rearming{0};
  CHECK(rearming.judge(absence_s, range_m, Instant{}) == first);
  CHECK(rearming.judge(absence_s, range_m, Instant{10s}) == first);
  CHECK(rearming.judge(absence_s, range_m, Instant{11s}) == (first == Verdict::warn ? Verdict::arm : first));
}

TEST_CASE("a voyage comes back from the disk, and a damaged file of it is set aside") {
  const storage::ScratchFolder folder;
  const VoyageFiles files{folder.path()};
  files.write_arming(1000);
  files.write_home(test::home);
  files.write_track({test::home, test::at(100, 0)}, HomeKind::sent, 990);
  files.write_bookmark(imc::PlanControl{.plan_id = "p"});
  const std::string damaged = GENERATE("", "Armed", "Home", "Track", "Resume.lsf");
  if (!damaged.empty())
    folder.write(damaged,
                 GENERATE(std::string{}, std::string(40, '\0'), std::string{"1,x\n"}, std::string{"63.4,10.3"}));

  Names problems;
  const Voyage voyage = files.read(problems);
  CHECK(problems.size() == (damaged.empty() ? 0 : 1));
  CHECK(std::filesystem::exists(folder / (damaged + ".damaged-1")) != damaged.empty());
  CHECK((voyage.armed_at_s == 1000) == (damaged != "Armed"));
  CHECK(distance_m(voyage.track.at(0), test::home) < 0.2);
  CHECK((voyage.track.size() == 2 && voyage.home_kind == HomeKind::sent) == (damaged != "Track"));
  CHECK(voyage.bookmark.has_value() == (damaged != "Resume.lsf"));
  CHECK(voyage.goes_on(test::at(300, 0), 2000));
  CHECK_FALSE(voyage.goes_on(test::at(300, 0), 9000));
}

TEST_CASE("a voyage's file in a newer format is left as it is") {
  const storage::ScratchFolder folder;
  const std::string text = "# Lutra's track, format 99\nnew\n";
  const auto file = folder.write("Track", text);
  const VoyageFiles files{folder.path()};
  Names problems;
  files.read(problems);
  CHECK_THAT(problems.at(0), Contains("track format 99"));
  CHECK_THROWS(files.write_track({test::home}, HomeKind::launch, 0));
  CHECK(read_file(file) == text);
}

TEST_CASE("the stored samples of a voyage open whole") {
  const auto read = [](const char* release) {
    const storage::ScratchFolder folder;
    std::filesystem::copy(test::search_path().checkout() / "tests/stored" / release / "db/ntnu-otter-01",
                          folder.path());
    Names problems;
    Voyage voyage = VoyageFiles{folder.path()}.read(problems);
    CHECK(problems.empty());
    CHECK(voyage.is_armed);
    return voyage;
  };
  const Voyage first = read("0.1");
  CHECK_FALSE(first.armed_at_s);
  CHECK(format_position(first.track.at(0)) == "63.446481,10.364807");

  const Voyage second = read("0.2");
  CHECK(second.armed_at_s == 1780308066);
  CHECK(second.tracked_at_s == 1780308066);
  CHECK(second.track.size() == 4);
  CHECK(second.bookmark.value().plan_id == "round");
  CHECK(second.bookmark->arg.as<imc::PlanSpecification>()->start_man_id == "2");
}
