#include "hunt/census_ledger.hpp"
#include "support/encounter.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;

TEST_CASE("a census by text command locates a fish, resumes after a restart, and ends for all boats", "[census]") {
  const std::string command = "census interval=13 lat=65 lon=4.9936 size=700 hot_spots=65,4.9936";
  Encounter sea{560};
  sea.add("[World]\nChart = fjord\n[Fish 200]\nStart = 50, -300\nInterval = 7, 13");
  for (int boat = 0; boat < 3; ++boat) sea.boat({-50, -340.0 + 40 * boat}, 0, {});
  sea.at(12, 1, fmt::format(R"(send TextMessage text="{}")", command));
  for (const int boat : {2, 3}) sea.at(30, boat, R"(send TextMessage text="census join")");
  sea.at(40, 2, R"(send TextMessage text="census change duration=500")").at(440, 1, "reboot").run();
  INFO(sea.log_book);
  CHECK(sea.figures.at("tags_located") == 1);
  CHECK(sea.figures.at("near_misses") == 0);
  CHECK_THAT(sea.log_book, Contains("tag S256-200 is located at 65.0") && Contains("resuming the plan 'census'"));
  const std::string after_restart = sea.log_book.substr(sea.log_book.find("resuming the plan"));
  CHECK_THAT(after_restart, !Contains("tag S256-200"));
  for (int boat = 1; boat <= 3; ++boat)
    CHECK_THAT(after_restart, Contains(Encounter::name(boat) + ": the census's time is up"));
}
