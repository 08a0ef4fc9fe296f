#include <complex>

#include <catch2/catch.hpp>

#include "base/error.hpp"
#include "platform/cores.hpp"
#include "simulated_array.hpp"
#include "tracking/moorings/least_squares.hpp"
#include "tracking/ping.hpp"
#include "tracking/study_tracks.hpp"

using namespace lutra;
using namespace lutra::tracking;
using namespace lutra::tracking::test;

namespace {

StudyTracks track_lake(const SimulatedArray& lake, const TrackRequest& request = {},
                       std::optional<Position> origin = {}) {
  StudyTracks study;
  study.records.origin = origin;
  study.records.arrivals = lake.arrivals;
  study.records.sites = lake.sites;
  for (std::size_t i = 0; i < lake.sites.size(); ++i) study.records.receivers.push_back(fmt::format("R{}", i));
  for (TagId tag = 0; tag <= std::ranges::max(lake.arrivals, {}, &Arrival::tag).tag; ++tag)
    study.records.tags.push_back(std::to_string(tag));
  return track_study(std::move(study), request);
}

struct LakeScore {
  LakeScore(const SimulatedArray& lake, const StudyTracks& tracks) {
    std::vector<double> errors_m;
    for (const Fix& fix : tracks.fixes) {
      errors_m.push_back(lake.error_m(fix, tracks.array.keeper));
      inside += errors_m.back() <= 2 * fix.sigma_m ? 1 : 0;
      false_fixes += errors_m.back() > 5 + 5 * fix.sigma_m ? 1 : 0;
    }
    REQUIRE_FALSE(errors_m.empty());
    std::ranges::sort(errors_m);
    const auto count = static_cast<double>(errors_m.size());
    median_m = errors_m[errors_m.size() / 2];
    inside /= count;
    false_fixes /= count;
    fixed = count / static_cast<double>(lake.fish_pings());
  }

  double median_m = 0;
  double inside = 0;  // The share within two sigmas.
  double false_fixes = 0;
  double fixed = 0;
};

void check_good(const SimulatedArray& lake, const StudyTracks& tracks) {
  const LakeScore score{lake, tracks};
  CHECK(score.median_m <= 1.5);
  CHECK(score.fixed > 0.95);
  CHECK(score.false_fixes < 0.02);
}

bool says(const Names& sentences, const std::string& words) {
  return std::ranges::any_of(sentences, [&](const std::string& each) { return each.find(words) != std::string::npos; });
}

// The median error once the track is shifted, turned and scaled as the survey as a whole is, which sound cannot tell.
double median_within_survey_m(const SimulatedArray& lake, const StudyTracks& tracks) {
  using Point = std::complex<double>;
  const auto point = [](NorthEast place_m) { return Point{place_m.north, place_m.east}; };
  const auto count = static_cast<double>(lake.places_m.size());
  Point middle;
  Point surveyed_middle;
  for (std::size_t i = 0; i < lake.places_m.size(); ++i) {
    middle += point(lake.places_m[i]) / count;
    surveyed_middle += point(lake.sites[i].place_m) / count;
  }
  Point turn;
  double squares = 0;
  for (std::size_t i = 0; i < lake.places_m.size(); ++i) {
    turn += (point(lake.sites[i].place_m) - surveyed_middle) * std::conj(point(lake.places_m[i]) - middle);
    squares += std::norm(point(lake.places_m[i]) - middle);
  }
  std::vector<double> errors_m;
  for (const Fix& fix : tracks.fixes) {
    const Point truth = point(lake.truth_m(fix, tracks.array.keeper).value());
    errors_m.push_back(std::abs(surveyed_middle + (truth - middle) * turn / squares - point(fix.place_m)));
  }
  return median_of(errors_m);
}

constexpr double lake_start_s = SimulatedArray::start_s;

}  // namespace

TEST_CASE("moorings with offsets, drift, wander and echoes are synchronised, with an honest sigma", "[sync]") {
  double inside = 0;
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    CAPTURE(seed);
    const SimulatedArray lake{seed, {}};
    const StudyTracks tracks = track_lake(lake);
    check_good(lake, tracks);
    CHECK(tracks.clock == "the clock of " + tracks.records.receivers.at(tracks.array.keeper.value()));
    CHECK(tracks.sound_speed_mps == Approx(lake.sound_speed_mps(7200)).margin(15));
    inside += LakeScore{lake, tracks}.inside / 10;
  }
  CHECK(inside > 0.8);
  CHECK(inside < 0.97);
}

TEST_CASE("a rougher survey adds only what sound cannot tell, and sigma covers that", "[sync]") {
  double inside = 0;
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    CAPTURE(seed);
    const SimulatedArray lake{seed, {.survey_error_m = 2}};
    const StudyTracks tracks = track_lake(lake);
    CHECK(median_within_survey_m(lake, tracks) < 0.75);
    inside += LakeScore{lake, tracks}.inside / 10;
  }
  CHECK(inside > 0.8);
}

TEST_CASE("two moorings alone do not claim to know where on their curve the fish is", "[sync]") {
  const SimulatedArray lake{3, {.moorings = 2, .sync_tags = 1}};
  const LakeScore score{lake, track_lake(lake, {.sound_speed_mps = lake.sound_speed_mps(7200)})};
  CHECK(score.inside > 0.8);
  CHECK(score.false_fixes < 0.02);
}

TEST_CASE("an echo at one of three moorings seldom makes a confident fix", "[sync]") {
  SimulatedArray lake{GENERATE(2U, 3U), {.moorings = 3, .sync_tags = 0}};
  lake.correct_clocks();
  const LakeScore score{lake, track_lake(lake, {.sound_speed_mps = lake.sound_speed_mps(7200)})};
  CHECK(score.false_fixes < 0.01);
  CHECK(score.median_m < 3);
}

TEST_CASE("a step that two tags show at three moorings widens the sigma of all", "[sync]") {
  SimulatedArray lake{2, {.moorings = 3, .sync_tags = 0, .fish = 1, .hours = 2, .echo_share = 0}};
  lake.correct_clocks();
  // Two tags lie on the bottom.
  for (int ping = 0; ping < 240; ++ping) {
    const auto tag = static_cast<TagId>(1 + ping % 2);
    const NorthEast place_m{30, tag == 1 ? 20.0 : -40.0};
    for (ReceiverId mooring = 0; mooring < 3; ++mooring) {
      const double travel_s = (lake.places_m[mooring] - place_m).length() / lake.sound_speed_mps(3600);
      lake.arrivals.push_back(
          {tag, mooring, lake_start_s + 30 * ping + ping * ping % 7 * 1.3 + travel_s, lake.sites[mooring].place_m});
    }
  }
  for (Arrival& each : lake.arrivals) each.time_s += each.receiver == 1 && each.time_s > lake_start_s + 3600 ? 0.03 : 0;
  StudyTracks tracks = track_lake(lake, {.sound_speed_mps = lake.sound_speed_mps(3600)});
  CHECK(says(tracks.records.warnings, "the clock of R1 may step by 30 ms"));
  std::erase_if(tracks.fixes, [](const Fix& fix) { return fix.tag != 0; });
  CHECK(LakeScore{lake, tracks}.inside > 0.86);
}

TEST_CASE("a clock's offset, drift and steps are found", "[sync]") {
  SimulatedArray lake{11, {}};
  const double step_s = GENERATE(0.008, -0.03, -200.0, 3600.0);
  CAPTURE(step_s);
  for (Arrival& each : lake.arrivals)
    each.time_s += each.receiver == 4 && each.time_s > lake_start_s + 9000 ? step_s : 0;
  const StudyTracks tracks = track_lake(lake);
  check_good(lake, tracks);
  const ReceiverId keeper = tracks.array.keeper.value();
  const auto ahead_s = [&](double time_s) { return lake.ahead_s(4, time_s) - lake.ahead_s(keeper, time_s); };
  const ReceiverFit& fit = tracks.array.receivers[4];
  REQUIRE(fit.steps_s.size() == 1);
  CHECK(fit.steps_s[0].value == Approx(step_s).margin(0.002));
  CHECK(fit.drift_ppm == Approx(1e6 * (ahead_s(14400) - ahead_s(0)) / 14400).margin(0.5));
  const TimedValue& early = fit.offsets_s.at(10);
  const auto& of_keeper = tracks.array.receivers[keeper].offsets_s;
  const double keeper_s = std::ranges::lower_bound(of_keeper, early.time_s, {}, &TimedValue::time_s)->value;
  CHECK(std::abs(keeper_s) < 0.02);
  CHECK(early.value - keeper_s == Approx(ahead_s(early.time_s - lake_start_s - lake.ahead_s(keeper, 0))).margin(0.005));
}

TEST_CASE("sync tags with regular intervals are matched only where the right ping can be told", "[sync]") {
  Lake regular{.sync_tags = 1, .hours = 3, .sync_interval_s = {120, 120}};
  SECTION("by a fish") {
    const SimulatedArray lake{12, regular};
    check_good(lake, track_lake(lake));
  }
  regular.fish_interval_s = {60, 60};
  SECTION("by a jitter of milliseconds") {
    regular.sync_interval_s = {119.98, 120.02};
    const SimulatedArray lake{12, regular};
    check_good(lake, track_lake(lake));
  }
  SECTION("by nothing") {
    const StudyTracks tracks = track_lake(SimulatedArray{12, regular});
    CHECK(tracks.fixes.empty());
    CHECK(says(tracks.records.warnings, "R3 is left out: its sync tags ping too regularly"));
  }
}

TEST_CASE("a mooring that cannot be synchronised is named and left out, for as long as that lasts", "[sync]") {
  SimulatedArray lake{13, {.hours = 8}};
  const auto is_late = [](const Arrival& each) { return each.time_s > lake_start_s + 5 * 3600; };
  std::erase_if(lake.arrivals, [&](const Arrival& each) {
    return each.tag < 3 && (each.receiver == 3 || (each.receiver == 5 && is_late(each)));
  });
  // This one is dragged, and so has a new delay for each tag.
  for (Arrival& each : lake.arrivals)
    each.time_s += each.receiver == 7 && is_late(each) ? 0.01 * (static_cast<double>(each.tag % 3) - 1) : 0;
  const StudyTracks tracks = track_lake(lake);
  check_good(lake, tracks);
  CHECK(says(tracks.records.warnings, "R3 is left out: it hears no sync tag"));
  for (const ReceiverId receiver : {5, 7}) {
    const LeftOut& spell = tracks.array.receivers[receiver].left_out.at(0);
    CHECK(spell.from_s - lake_start_s == Approx(5 * 3600).margin(2700));
    CHECK(says(tracks.records.warnings, fmt::format("R{} is left out from ", receiver)));
  }
  CHECK(tracks.array.receivers[0].left_out.empty());
}

TEST_CASE("a mooring that lies far from its surveyed place is found", "[sync]") {
  SimulatedArray lake{14, {}};
  lake.sites[4].place_m.north += 40;
  for (Arrival& each : lake.arrivals) each.place_m = lake.sites[each.receiver].place_m;
  const StudyTracks tracks = track_lake(lake);
  check_good(lake, tracks);
  CHECK((tracks.array.receivers[4].place_m - lake.places_m[4]).length() < 3);
  CHECK(says(tracks.notes, "R4 seems to lie"));
}

TEST_CASE("a mooring whose place has a slip of the pen is named, and adds no fixes", "[sync]") {
  SimulatedArray lake{14, {.hours = 2}};
  const auto move = [&](ReceiverId receiver, double north_m) {
    lake.sites[receiver].place_m.north += north_m;
    for (Arrival& each : lake.arrivals) each.place_m = lake.sites[each.receiver].place_m;
  };
  SECTION("within reach it is left out") {
    move(4, 3000);
    const StudyTracks tracks = track_lake(lake);
    check_good(lake, tracks);
    CHECK(LakeScore{lake, tracks}.fixed <= 1);
    CHECK(says(tracks.records.warnings, "R4 is left out: its sync pings do not fit its listed place"));
    CHECK(says(tracks.notes, "7 moorings are synchronised"));
  }
  SECTION("also with one sync tag, whose paths always fit") {
    std::erase_if(lake.arrivals, [](const Arrival& each) { return each.tag == 1 || each.tag == 2; });
    move(4, 3000);
    CHECK(says(track_lake(lake).records.warnings, "R4 is left out: its sync pings do not fit its listed place"));
  }
  SECTION("two sync tags that are swapped cost no other mooring") {
    std::swap(lake.sites[0].sync_tag, lake.sites[1].sync_tag);
    const StudyTracks tracks = track_lake(lake);
    for (ReceiverId other = 3; other < lake.sites.size(); ++other)
      CHECK_FALSE(says(tracks.records.warnings, fmt::format("R{} is left out: its sync pings do not fit its", other)));
  }
  SECTION("beyond reach the table is refused") {
    const ReceiverId receiver = GENERATE(1, 4);
    move(receiver, 20000);
    CHECK_THROWS_WITH(track_lake(lake), Catch::Matchers::Contains(fmt::format("R{} is listed 20 km from", receiver)));
  }
}

TEST_CASE("a table whose places are all wrong is not taken in silence", "[sync]") {
  SimulatedArray lake{14, {.hours = 2}};
  const auto scale = [&](double north, double east) {
    for (ReceiverSite& site : lake.sites) site.place_m = {north * site.place_m.north, east * site.place_m.east};
    for (Arrival& each : lake.arrivals) each.place_m = lake.sites[each.receiver].place_m;
  };
  SECTION("degrees as x,y") {
    scale(1e-5, 2e-5);
    CHECK_THROWS_WITH(track_lake(lake), Catch::Matchers::Contains("name them lat,lon"));
  }
  SECTION("x,y that are stretched one way and shrunk the other") {
    scale(2, 0.5);
    CHECK_THROWS_WITH(track_lake(lake), Catch::Matchers::Contains("moorings far from where they are listed"));
  }
  SECTION("a fish as a sync tag") {
    lake.sites[4].sync_tag = "3";
    CHECK_THROWS_WITH(track_lake(lake), Catch::Matchers::Contains("3 is listed as the sync tag at R4, but it moves"));
  }
  SECTION("sync tags that nobody heard") {
    for (ReceiverSite& site : lake.sites) site.sync_tag += site.sync_tag.empty() ? "" : "77";
    CHECK_THROWS_WITH(track_lake(lake), Catch::Matchers::Contains("no sync tag was heard"));
  }
}

TEST_CASE("swapped latitudes and longitudes are refused, with sync tags or without", "[sync]") {
  const int sync_tags = GENERATE(0, 3);
  const Position origin = Position::from_degrees(GENERATE(63.4, -40.0), 10.3);
  SimulatedArray lake{21, {.moorings = 6, .sync_tags = sync_tags, .hours = 1.5}};
  if (sync_tags == 0) lake.correct_clocks();
  const TrackRequest request{.sound_speed_mps = lake.sound_speed_mps(2700)};
  CHECK(LakeScore{lake, track_lake(lake, request, origin)}.median_m < 2.5);

  const auto swapped = [](Position place) { return Position{place.lon_rad, place.lat_rad}; };
  for (ReceiverSite& site : lake.sites)
    site.place_m = offset_between(swapped(origin), swapped(displaced(origin, site.place_m)));
  for (Arrival& each : lake.arrivals) each.place_m = lake.sites[each.receiver].place_m;
  CHECK_THROWS_WITH(track_lake(lake, request, swapped(origin)), Catch::Matchers::Contains("seem to be swapped"));
}

TEST_CASE("moorings in a wrong zone are tied to the boats, and each ping gives one fix", "[sync]") {
  SimulatedArray lake{22, {.moorings = 4, .sync_tags = GENERATE(0, 1), .boats = 3, .hours = 1}};
  const double hours = GENERATE(5.5, -13.0);
  for (Arrival& each : lake.arrivals) each.time_s += lake.sites[each.receiver].is_boat ? 0 : 3600 * hours;
  const StudyTracks tracks = track_lake(lake, {.sound_speed_mps = lake.sound_speed_mps(1800)});
  const LakeScore score{lake, tracks};
  CHECK(score.fixed == Approx(1).margin(0.02));
  CHECK(score.median_m < 2);
  CHECK(tracks.clock.starts_with("UTC"));
  CHECK(says(tracks.notes, hours > 0 ? "are 5.5 h ahead of UTC" : "are 13 h behind UTC"));
}

TEST_CASE("times without decimals are not synchronised", "[sync]") {
  SimulatedArray lake{14, {.hours = 2}};
  for (Arrival& each : lake.arrivals) each.time_s = each.receiver == 4 ? std::floor(each.time_s) : each.time_s;
  const StudyTracks tracks = track_lake(lake);
  check_good(lake, tracks);
  CHECK(says(tracks.records.warnings, "R4 is left out: its times are whole seconds"));
  for (Arrival& each : lake.arrivals) each.time_s = std::floor(each.time_s);
  CHECK_THROWS_WITH(track_lake(lake), Catch::Matchers::Contains("whole seconds are too coarse"));
}

TEST_CASE("the clocks are followed while moorings come and go, and after a silence of all", "[sync]") {
  SimulatedArray lake{15, {.hours = 20, .fish_interval_s = {200, 300}}};
  std::erase_if(lake.arrivals, [](const Arrival& each) {
    const double hour = (each.time_s - lake_start_s) / 3600;
    return (hour > 9 && hour < 16) || (hour < 9 && std::abs(hour - each.receiver * 9 / 7.0) < 1);
  });
  const StudyTracks tracks = track_lake(lake);
  const auto is_sharp = [](const Fix& fix) { return fix.sigma_m < 3; };
  CHECK(std::ranges::count_if(tracks.fixes, is_sharp) > 160);
  CHECK(std::ranges::count(tracks.records.arrivals, false, &Arrival::is_timed) < 10);
}

TEST_CASE("boats and two moorings together beat either alone, and keep UTC", "[sync]") {
  const int sync_tags = GENERATE(0, 1);
  CAPTURE(sync_tags);
  const SimulatedArray lake{16, {.moorings = 2, .sync_tags = sync_tags, .boats = 3, .hours = 3}};
  const TrackRequest request{.tags = {std::to_string(sync_tags)}, .sound_speed_mps = lake.sound_speed_mps(5400)};
  const auto alone_m = [&](bool of_boats) {
    SimulatedArray part = lake;
    std::erase_if(part.arrivals, [&](const Arrival& each) { return lake.sites[each.receiver].is_boat != of_boats; });
    return LakeScore{part, track_lake(part, request)}.median_m;
  };
  const StudyTracks tracks = track_lake(lake, request);
  const LakeScore together{lake, tracks};
  CHECK(tracks.clock == "UTC");
  CHECK(together.median_m < 0.9 * alone_m(true));
  // Without a sync tag, the moorings alone have no track at all.
  if (sync_tags > 0) CHECK(together.median_m < 0.2 * alone_m(false));
  CHECK(together.inside > 0.75);
}

TEST_CASE("moorings that hear louder than the boats do not pull the track", "[sync]") {
  SimulatedArray lake{17, {.moorings = 2, .sync_tags = 0, .boats = 2, .hours = 1}};
  const auto places_with = [&](double mooring_snr_db) {
    for (Arrival& each : lake.arrivals) each.snr_db = lake.sites[each.receiver].is_boat ? 15 : mooring_snr_db;
    const StudyTracks tracks = track_lake(lake, {.sound_speed_mps = lake.sound_speed_mps(0)});
    std::vector<double> norths_m(tracks.fixes.size());
    std::ranges::transform(tracks.fixes, norths_m.begin(), [](const Fix& fix) { return fix.place_m.north; });
    REQUIRE(norths_m.size() > 30);
    return norths_m;
  };
  CHECK(places_with(15) == places_with(35));
}

TEST_CASE("one boat that passes ties the whole study to UTC", "[sync]") {
  SimulatedArray lake{17, {.boats = 1, .boat_hours = {2, 2.5}}};
  const TagId unheard = GENERATE(0, 3);  // The boat hears only the fish, or only the sync tags.
  std::erase_if(lake.arrivals,
                [&](const Arrival& each) { return each.receiver == 8 && (each.tag == 3) == (unheard == 3); });
  const StudyTracks tracks = track_lake(lake);
  CHECK_FALSE(tracks.array.keeper);
  CHECK(tracks.clock.starts_with("UTC"));
  check_good(lake, tracks);
}

TEST_CASE("moorings that are synchronised already stay as they are beside boats", "[sync]") {
  SimulatedArray lake{18, {.moorings = 3, .sync_tags = 0, .boats = 2, .hours = 2}};
  lake.correct_clocks();
  const StudyTracks tracks = track_lake(lake, {.sound_speed_mps = lake.sound_speed_mps(3600)});
  CHECK(std::ranges::none_of(tracks.array.receivers, &ReceiverFit::is_synchronised));
  CHECK(LakeScore{lake, tracks}.median_m < 2);
}

TEST_CASE("the tracks do not depend on the number of threads, and progress can cancel them", "[sync]") {
  const SimulatedArray lake{19, {.fish = 4, .hours = 1.5}};
  const auto values_of = [&](unsigned threads) {
    std::vector<double> values;
    for (const Fix& fix : track_lake(lake, {.for_each = platform::Cores{threads}}).fixes)
      values.insert(values.end(), {fix.time_s, fix.place_m.north, fix.place_m.east, fix.sigma_m});
    return values;
  };
  CHECK(values_of(1) == values_of(4));
  const Progress cancel = [](std::string_view work, double) {
    if (work == "tracking") throw InputError{"cancelled"};
  };
  CHECK_THROWS_WITH(track_lake(lake, {.for_each = platform::Cores{4}, .progress = cancel}), "cancelled");
}

TEST_CASE("one sync tag at two moorings at once is refused", "[sync]") {
  SimulatedArray lake{20, {.hours = 1}};
  lake.sites[5].sync_tag = "1";
  CHECK_THROWS_WITH(track_lake(lake), Catch::Matchers::Contains("the sync tag 1 at both"));
}

TEST_CASE("the banded solver gives the mean and the variance of a random walk", "[sync]") {
  // The last unknown is added to each step, and is known to be 0 within 0.5.
  constexpr std::size_t steps = 9;
  moorings::NormalEquations equations{steps + 2};
  equations.add({{0, 1}}, 5, 1);
  equations.add({{steps + 1, 1}}, 0, 4);
  for (std::size_t i = 1; i <= steps; ++i) equations.add({{i, 1}, {i - 1, -1}, {steps + 1, -1}}, 2, 1);
  CHECK(equations.solve()[steps] == Approx(23));
  equations.invert();
  CHECK(equations.variance({{steps, 1}}) == Approx(1 + 9 + 81 * 0.25));
  CHECK(equations.variance({{4, 1}, {3, -1}}) == Approx(1.25));
}
