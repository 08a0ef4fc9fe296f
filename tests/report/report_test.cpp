#include "report/report.hpp"

#include <catch2/catch.hpp>

#include "base/random.hpp"
#include "chart/fjord.hpp"
#include "report/detection_range.hpp"
#include "report/html.hpp"
#include "storage/file_digest.hpp"
#include "storage/scratch_folder.hpp"

namespace lutra::report {
namespace {

constexpr double study_start_s = 1'780'308'000;  // 2026-06-01 10:00 UTC.

double chance_at(double range_m) { return 1 / (1 + std::exp((range_m - 300) / 50)); }

// Fish that circle in a square array. As in a real study, a ping has a fix only if two receivers heard it.
Dataset moored_study(std::uint32_t tags, std::uint32_t side, int pings) {
  Random random{1};
  Dataset dataset;
  for (std::uint32_t row = 0; row < side; ++row) {
    for (std::uint32_t column = 0; column < side; ++column)
      dataset.receivers.push_back({fmt::format("R{}-{}", row, column), false, {{250.0 * row, 250.0 * column}}});
  }
  for (std::uint32_t tag = 0; tag < tags; ++tag) {
    dataset.tags.push_back({fmt::format("S256-{}", tag + 1)});
    const NorthEast centre_m{random.uniform(0, 250.0 * (side - 1)), random.uniform(0, 250.0 * (side - 1))};
    for (int ping = 0; ping < pings; ++ping) {
      const double time_s = study_start_s + 60 * ping + random.uniform(0, 30);
      const NorthEast place_m = centre_m + NorthEast::polar(150, 0.05 * ping);
      int hearers = 0;
      for (std::uint32_t receiver = 0; receiver < dataset.receivers.size(); ++receiver) {
        const NorthEast mooring_m = dataset.receivers[receiver].places_m[0];
        const double range_m = (mooring_m - place_m).length();
        if (range_m > 700 || random.uniform() > chance_at(range_m)) continue;
        dataset.detections.push_back({time_s + range_m / 1480, tag, receiver, mooring_m, 30, 4});
        ++hearers;
      }
      if (hearers >= 2) dataset.fixes.push_back({tag, time_s, place_m, {0.1, 0}, 4, 2, hearers});
    }
  }
  return dataset;
}

std::vector<tracking::Fix> fixes_every_minute(int count, double sigma_m, const std::function<double(int)>& north_m) {
  Random random{2};
  std::vector<tracking::Fix> fixes;
  fixes.reserve(count);
  for (int i = 0; i < count; ++i) {
    const NorthEast place_m{north_m(i) + random.normal(sigma_m), random.normal(sigma_m)};
    fixes.push_back({.time_s = study_start_s + 60 * i, .place_m = place_m, .sigma_m = sigma_m});
  }
  return fixes;
}

bool says(const std::string& page, std::string_view text) { return page.find(text) != std::string::npos; }

TEST_CASE("a detection is isolated unless the same receiver hears the tag within the short interval", "[report]") {
  const std::vector<Heard> heard{{0, 0, 0}, {0.1, 0, 1}, {3600, 0, 0}, {3601, 0, 1}, {7300, 0, 0}};
  CHECK(find_isolated(heard, 3600) == std::vector{false, true, false, true, true});
  CHECK(find_isolated({}, 3600).empty());
  // The second and the fourth are of pings that passed at the other receiver.
  CHECK(find_doubtful(heard, find_isolated(heard, 3600)) == std::vector{false, false, false, false, true});
  CHECK(short_interval_s({}) == 3600);
  CHECK(short_interval_s({.mean_interval_s = 60}) == 1800);
}

TEST_CASE("a tag is still only if enough sharp fixes show it for long enough", "[report]") {
  const auto at_rest = [](int) { return 100.0; };
  const auto still = find_stillness(fixes_every_minute(120, 2, at_rest));
  REQUIRE(still);
  CHECK(still->is_from_start);
  CHECK(still->place_m.north == Approx(100).margin(1));
  CHECK(still->radius_m == Approx(2 * 2.45).margin(1));

  CHECK(find_stillness(fixes_every_minute(120, 2, [](int i) { return i == 50 || i == 51 ? 300 : 0; })));
  CHECK_FALSE(find_stillness(fixes_every_minute(20, 2, at_rest)));
  CHECK_FALSE(find_stillness(fixes_every_minute(120, 40, at_rest)));
  CHECK_FALSE(find_stillness(fixes_every_minute(120, 2, [](int i) { return 0.5 * i; })));
  CHECK_FALSE(find_stillness(fixes_every_minute(120, 2, [](int i) { return i >= 50 && i < 60 ? 300 : 0; })));

  // Vague fixes far away show a move, though they could not show rest.
  auto visitor = fixes_every_minute(120, 2, [](int i) { return i < 30 ? 900 : 0; });
  for (int i = 0; i < 30; ++i) visitor[i].sigma_m = 50;
  CHECK_FALSE(find_stillness(visitor));
}

TEST_CASE("a tag that swims and then lies for half a day has stopped", "[report]") {
  const auto dies = [](int i) { return 20.0 * std::min(i, 100); };
  const auto still = find_stillness(fixes_every_minute(900, 2, dies));
  REQUIRE(still);
  CHECK_FALSE(still->is_from_start);
  CHECK(still->since_s == Approx(study_start_s + 6000).epsilon(0).margin(61));
  CHECK_FALSE(find_stillness(fixes_every_minute(400, 2, dies)));
}

TEST_CASE("the share of pings heard is the true chance, though only heard pings are known", "[report]") {
  Dataset dataset = moored_study(10, 4, 1000);
  SECTION("as it is") {}
  SECTION("with a receiver that was taken up half way") {
    std::erase_if(dataset.detections,
                  [](auto& each) { return each.receiver == 5 && each.time_s > study_start_s + 3e4; });
  }
  SECTION("with a receiver that was left out for its clock") {
    for (Heard& each : dataset.detections) each.time_s += each.receiver == 5 ? 20 : 0;
    dataset.receivers[5].left_out = {{.cause = "its clock is wrong"}};
  }
  const DetectionRange range = measure_detection_range(dataset, analyse(dataset));
  REQUIRE(range.curves.size() == 1);
  CHECK(range.curves[0].half_range_m().value_or(0) == Approx(300).margin(6));
  for (const RangeBin& bin : range.curves[0].bins) {
    if (bin.pings > 1000) CHECK(bin.share() == Approx(chance_at(bin.range_m)).margin(0.03));
  }
}

TEST_CASE("a boat's misses count where its path is known, and a sync tag needs no fix", "[report]") {
  Dataset dataset{.tags = {{.code = "1", .hangs_at = {0}}},
                  .receivers = {{"A", false, {{0, 0}}}, {.name = "boat", .is_boat = true}}};
  // The boat leaves at 1 m/s, and hears the tag out to 400 m.
  for (int second = 0; second <= 1000; ++second) {
    dataset.receivers[1].path.push_back({study_start_s + second, {1.0 * second, 0}});
    if (second % 3 != 0) continue;
    dataset.detections.push_back({study_start_s + second, 0, 0});
    if (second < 400) dataset.detections.push_back({study_start_s + second + 0.1, 0, 1});
  }
  const DetectionRange range = measure_detection_range(dataset, analyse(dataset));
  REQUIRE(range.curves.size() == 1);
  CHECK(range.curves[0].name == "Sync tags");
  CHECK(range.curves[0].half_range_m().value_or(0) == Approx(400).margin(5));
}

TEST_CASE("binning keeps a single dive, and thinning keeps both ends", "[report]") {
  std::vector<Sample> depths_m(10'000);
  for (std::size_t i = 0; i < depths_m.size(); ++i) depths_m[i] = {static_cast<double>(i), i == 7777 ? 80.0 : 2};
  const std::vector<Bin> bins = bin_samples(depths_m, {0, 9999}, 10);
  REQUIRE(bins.size() == 10);
  CHECK(bins[7].high == 80);
  CHECK(bins[7].median == 2);
  CHECK(spread_indices(1001, 3) == std::vector<std::size_t>{0, 500, 1000});
  CHECK(spread_indices(2, 3) == std::vector<std::size_t>{0, 1});
}

TEST_CASE("the report names what it flags, who was left out and whose clock it keeps", "[report]") {
  Dataset dataset = moored_study(3, 3, 100);
  dataset.has_tag_sheet = true;
  dataset.tags[0] = {.code = "S256-1", .name = "Åse", .is_in_sheet = true};
  dataset.tags[1].is_in_sheet = true;
  for (tracking::Fix& fix : dataset.fixes) fix.place_m = fix.tag == 0 ? NorthEast{250, 240} : fix.place_m;
  dataset.tags.push_back({"R64K-999"});
  dataset.detections.push_back({study_start_s + 100, 3, 0});
  dataset.receivers[1].left_out = {{.cause = "it hears no sync tag"}};
  dataset.receivers[2].clock = {61.25, -12.5, 1, 0.0004, {{study_start_s, 0.0003}, {study_start_s + 600, 0.02}}};
  dataset.clock = "the clock of R0-0";
  dataset.keeper = 0;
  const std::string page = make_report(dataset);
  for (const char* text : {"1 tag never moves</a>: Åse.", "2 tags are not in the tag sheet</a>: S256-3, R64K-999.",
                           "1 receiver was left out</a>: R0-1.", "because it hears no sync tag", "1 doubtful code",
                           "The tracks keep <b>the clock of R0-0</b>", "61.250", "−12.5", "2 pings, 1 off scale"}) {
    INFO(text);
    CHECK(says(page, text));
  }
}

TEST_CASE("the report says which tags were located, only heard, or not heard, and which may be deeper", "[report]") {
  Dataset dataset = moored_study(2, 3, 100);
  for (tracking::Fix& fix : dataset.fixes) {
    fix.sigma_m = fix.tag == 0 && fix.time_s < study_start_s + 600 ? 3.5 : 80;
  }
  dataset.tags[0].has_left_depth_range = true;
  dataset.unheard.push_back({"S256-9", "<Laks>"});
  const std::string page = make_report(dataset);
  const std::size_t start = page.find("<section id=\"whereabouts\"");
  const std::string section = page.substr(start, page.find("</section>", start) - start);
  CHECK_THAT(section,
             Catch::Matches(R"([^]*S256-1.*located.*10:09.*3\.5[^]*S256-2.*heard[^]*&lt;Laks&gt;.*not heard[^]*)"));
  CHECK(says(page, "1 tag may be deeper than its sensor can tell</a>: S256-1."));
  CHECK(says(page, "4.0 or more"));
}

TEST_CASE("neither a false tag's fix nor a rough track's uncertainty hides the other tracks", "[report]") {
  Dataset dataset = moored_study(2, 3, 100);
  for (tracking::Fix& fix : dataset.fixes) fix.sigma_m = fix.tag == 1 ? 300 : 2;
  std::erase_if(dataset.fixes, [](auto& fix) { return fix.tag == 1 && fix.time_s > study_start_s + 1200; });
  dataset.tags.push_back({"R64K-999"});
  dataset.detections.insert(dataset.detections.end(), {{study_start_s, 2, 0}, {study_start_s + 0.1, 2, 1}});
  dataset.fixes.push_back({.tag = 2, .time_s = study_start_s, .place_m = {9000, 0}, .sigma_m = 245});
  const std::string page = make_report(dataset);
  CHECK(says(page, "<dt>Tags tracked</dt><dd>2</dd>"));
  CHECK(says(page, "the uncertainty of S256-2, which would hide the rest"));
}

TEST_CASE("every text of the user's is escaped in the report", "[report]") {
  const std::string markup = "<q>\"'&";
  Dataset dataset = moored_study(1, 3, 100);
  dataset.title = dataset.clock = dataset.receivers[0].name = markup;
  dataset.tags[0] = {markup, markup, markup};
  dataset.receivers[0].left_out = {{.cause = markup}};
  dataset.receivers[0].clock = ClockFacts{.residuals_s = {{study_start_s, 0}}};
  dataset.inputs = {{markup, markup}};
  dataset.settings = {{markup, markup}};
  dataset.warnings = dataset.notes = {markup};
  const std::string page = make_report(dataset);
  CHECK_FALSE(says(page, "<q"));
  CHECK_FALSE(says(page, "\"'"));
  CHECK_FALSE(says(page, "&amp;lt;"));
  CHECK(says(page, "&lt;q&gt;&quot;&#39;&amp;"));
  CHECK(shortened("ÅÅÅÅÅÅØØ", 5) == "ÅÅ…ØØ");
}

TEST_CASE("a report is drawn from next to nothing, on a chart, and beside one", "[report]") {
  const chart::Chart fjord{chart::invented_fjord()};
  Dataset lone{.detections = {{5, 0, 0}}, .fixes = {{}}, .tags = {{"1"}}, .receivers = {{"A"}}};
  for (const Dataset& dataset : {Dataset{}, lone}) {
    const std::string page = make_report(dataset, &fjord);
    CHECK_FALSE(says(page, "nan"));
    CHECK_FALSE(says(page, "inf"));
  }
  Dataset dataset = moored_study(1, 3, 100);
  dataset.origin = chart::fjord_origin;
  CHECK(says(make_report(dataset, &fjord), "class=\"chart\""));
  dataset.origin = Position::from_degrees(25, -80);
  const std::string elsewhere = make_report(dataset, &fjord);
  CHECK_FALSE(says(elsewhere, "class=\"chart\""));
  CHECK(says(elsewhere, "the chart does not cover the tracks"));
}

TEST_CASE("a report does not grow with the detections, and says that it is thinned", "[report]") {
  const std::string small = make_report(moored_study(100, 5, 300));
  const std::string large = make_report(moored_study(100, 5, 900));
  CHECK(large.size() < small.size() * 12 / 10);
  CHECK(large.size() < 4'000'000);
  CHECK(says(large, "Each track is thinned to 100 fixes"));
}

TEST_CASE("a file's digest is its SHA-256", "[report]") {
  const storage::ScratchFolder folder;
  CHECK(storage::sha256_of_file(folder.write("a", "abcdef"), 3) ==
        "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
  CHECK(storage::sha256_of_file(folder.write("b", std::string(1'000'000, 'a')), 1'000'000) ==
        "cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0");
}

}  // namespace
}  // namespace lutra::report
