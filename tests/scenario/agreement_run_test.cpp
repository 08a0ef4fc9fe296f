#include <catch2/catch.hpp>

#include "agreement/digests.hpp"
#include "scenario/run.hpp"
#include "storage/file.hpp"
#include "storage/scratch_folder.hpp"
#include "support/charts.hpp"
#include "support/paths.hpp"

using namespace lutra;
using Catch::Contains;

namespace {

// The second boat has last year's chart, and the third another sheet. The first has the station's, saved otherwise.
constexpr std::string_view muddled_fleet = R"(
[Scenario]
Duration = 150
[World]
Origin = 65, 5
[Radio]
Rate  = 10000
Delay = 0.15
Loss  = 10
[Mesh]
Range = 300
Loss  = 10
[Vessel ntnu-otter-01]
[Vessel ntnu-otter-02]
Start = 0, 40
[Vessel ntnu-otter-03]
Start = 0, 80
[Vessel lutra-shore]
Start = -100, 0
[Set all General]
Chart     = {0}/sea.chart
Tag Sheet = {0}/tags.csv
[Set ntnu-otter-01 General]
Tag Sheet = {0}/excel.csv
[Set ntnu-otter-02 General]
Chart = {0}/old.chart
[Set ntnu-otter-03 General]
Tag Sheet = {0}/other.csv
[Set boats Link Peer lutra-shore]
Address = {1}
[Set lutra-shore Link Peer ntnu-otter-02]
Role = vessel
[Set lutra-shore Link Peer ntnu-otter-03]
Role = vessel
[Set boats Supervisors.Preflight]
Enabled        = Always
Manual Items   = waves
Skipped Checks = devices, clock, thrusters
[Plan trip]
1 = Goto north=200 east=0 speed=1.5
[Events]
{3}
[Expectations]
ntnu-otter-01.thrust_time_s = at least 20
ntnu-otter-02.thrust_time_s = 0
ntnu-otter-03.thrust_time_s = 0
{2}
)";

constexpr std::string_view by_mesh = R"(
[Set boats Transports.Mesh]
Enabled = Always
[Nodes node]
Places   = -90 0
Gateways = 1
)";

}  // namespace

TEST_CASE("of three boats, the ones with a stale chart and another sheet stay at the quay", "[agreement]") {
  const bool is_mesh = GENERATE(false, true);
  const storage::ScratchFolder folder;
  const auto write = [&](const char* name, std::string_view text) {
    storage::replace_file(folder / name, as_bytes(text));
  };
  test::sea_with({{chart::Kind::land, test::rectangle(500, 500, 600, 600)}})->save(folder / "sea.chart");
  test::sea_with({})->save(folder / "old.chart");
  write("tags.csv", "Tag,Name\nS256-7,Bo\nS256-8,Al\n");
  write("excel.csv", "Tag;Name\r\nS256-8;Al\r\nS256-7;Bo\r\n");
  write("other.csv", "Tag,Name\nS256-7,Bo\n");
  std::string events;
  for (int boat = 1; boat <= 3; ++boat) {
    events += fmt::format(
        "waves {0} = 100 ntnu-otter-0{0} send ChecklistControl op=confirm item=waves\n"
        "start {0} = 110 ntnu-otter-0{0} start trip\n",
        boat);
  }
  write("muddle.ini", fmt::format(muddled_fleet, folder.path().string(), is_mesh ? "mesh" : "lutra-shore",
                                  is_mesh ? by_mesh : "", events));

  std::map<std::string, std::string> log_books;
  const scenario::Report report =
      scenario::run(scenario::read_scenario(folder / "muddle.ini", test::search_path()),
                    {.out = folder / "out", .on_log = [&](Duration, const std::string& vessel, const auto& entry) {
                       log_books[vessel] += entry.text + '\n';
                     }});
  INFO("by mesh: " << is_mesh << '\n' << log_books["ntnu-otter-01"]);
  CHECK(report.passed());
  const std::string stale = fmt::format("ntnu-otter-02 disagrees: its chart is {}, but lutra-shore has {}\n",
                                        agreement::digest_text(agreement::chart_digest(folder / "old.chart")),
                                        agreement::digest_text(agreement::chart_digest(folder / "sea.chart")));
  CHECK_THAT(log_books["lutra-shore"], Contains(stale) && Contains("ntnu-otter-03 disagrees: its tag sheet is") &&
                                           !Contains("ntnu-otter-01 disagrees"));
  CHECK_THAT(log_books["ntnu-otter-02"], Contains(stale) && Contains("the checklist is not passed: agreement"));
}
