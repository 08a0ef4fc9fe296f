#include <catch2/catch.hpp>

#include "imc/msg/estimated_state.hpp"
#include "imc/msg/fish_estimate.hpp"
#include "imc/msg/hearing_range.hpp"
#include "imc/msg/ping_forecast.hpp"
#include "imc/msg/remote_sensor_info.hpp"
#include "imc/msg/rpm.hpp"
#include "imc/msg/sound_speed.hpp"
#include "imc/msg/tag_estimate.hpp"
#include "imc/msg/tbr_fish_tag.hpp"
#include "imc/msg/tbr_timing.hpp"
#include "imc/msg/tracking_settings.hpp"
#include "storage/file.hpp"
#include "storage/scratch_folder.hpp"
#include "testing/task_bench.hpp"
#include "tracking/range_weights.hpp"

using namespace lutra;

namespace {

constexpr Position fish = Position::from_degrees(63.44, 10.36);
constexpr std::array<NorthEast, 3> boats_m{{{70, 10}, {-20, 45}, {-50, -90}}};

// The estimator on the first of three boats round a resting tag.
struct Fleet {
  imc::TBRFishTag detection(std::size_t boat, std::uint32_t tag = 200) const {
    const double range_m = std::hypot(boats_m.at(boat).length(), 19.6 - 0.5);
    const auto stamp_ms = static_cast<std::int64_t>(1000 * (sent_at_s + range_m / sound_speed_mps));
    const Position position = displaced(fish, boats_m.at(boat));
    return {.serial_no = 1000042,
            .unix_timestamp = static_cast<std::uint32_t>(stamp_ms / 1000),
            .millis = static_cast<std::uint16_t>(stamp_ms % 1000),
            .trans_protocol = imc::TBRFishTag::TransProtocol::s256,
            .trans_id = tag,
            .trans_data = 50,
            .lat = position.lat_rad,
            .lon = position.lon_rad};
  }

  void tell(std::size_t boat, const imc::Any& body) {
    boat == 0 ? bench.publish(body) : bench.receive(body, TaskBench::vessel_id + boat, imc::no_system);
  }

  void tell_timing(std::size_t boat, const imc::TBRFishTag& tag, float error_s = 1e-4F) {
    tell(boat, imc::TBRTiming{tag.serial_no, tag.unix_timestamp, tag.millis, tag.trans_id, error_s});
  }

  void next_ping() {
    bench.advance(from_seconds(random.uniform(5, 9)));
    sent_at_s = bench.clock().wall_time_s() - 3;
  }

  void ping(int count, std::size_t boats = 3, std::uint32_t tag = 200) {
    for (int i = 0; i < count; ++i) {
      next_ping();
      for (std::size_t boat = 0; boat < boats; ++boat) {
        tell_timing(boat, detection(boat, tag));
        tell(boat, detection(boat, tag));
      }
      bench.advance(2s);
    }
  }

  double error_m() const {
    const auto& estimate = bench.last<imc::FishEstimate>();
    return distance_m(fish, {estimate.lat, estimate.lon});
  }

  TaskBench bench{"Tracking.Estimator"};
  Random random{1};
  double sent_at_s = 0;
  double sound_speed_mps = 1485;
};

}  // namespace

TEST_CASE("the estimator publishes each ping once, stamped at its sending", "[tracking]") {
  Fleet fleet;
  fleet.ping(10);
  CHECK(fleet.bench.count<imc::FishEstimate>() == 10);
  CHECK(fleet.bench.count<imc::RemoteSensorInfo>() >= 9);
  const imc::Message& message = fleet.bench.last_message(imc::RemoteSensorInfo::message_type);
  const auto& shown = *message.body.as<imc::RemoteSensorInfo>();
  CHECK(std::abs(message.header.time_s - fleet.sent_at_s) < 0.002);
  CHECK(shown.id == "S256-200");
  CHECK(distance_m(fish, {shown.lat, shown.lon}) < 0.5);
  CHECK(shown.alt == Approx(-19.6));
  CHECK(parse_tuples(shown.data).at("receivers") == "3");
  const auto& estimate = fleet.bench.last<imc::FishEstimate>();
  CHECK(estimate.sigma < 1);
  CHECK(estimate.shortest_interval == Approx(7).margin(1));
  CHECK(estimate.longest_interval == Approx(11).margin(1));

  fleet.ping(4, 3, 201);
  CHECK(fleet.bench.last<imc::FishEstimate>().tag == 201);
  CHECK(fleet.bench.last<imc::EntityState>().description == "following 2 tags");
  fleet.bench.advance(1810s);
  CHECK(fleet.bench.last<imc::EntityState>().description == "no tag is heard");
}

TEST_CASE("two protocols' tags of one number are two fish, each with its own depth factor", "[tracking][tags]") {
  Fleet fleet;
  fleet.bench.set("Tag Depth Factors", "200:0.1, s256-200:0.392");
  for (int round = 0; round < 5; ++round) {
    fleet.ping(1);
    imc::TBRFishTag other = fleet.detection(0);
    other.trans_protocol = imc::TBRFishTag::TransProtocol::s64k;
    other.unix_timestamp += 2;
    fleet.tell(0, other);
    fleet.bench.advance(2s);
  }
  CHECK(fleet.bench.last<imc::TagEstimate>().tag == "S64K-200");
  CHECK(fleet.bench.last<imc::TagEstimate>().depth == Approx(5));
  CHECK(fleet.bench.last<imc::TagEstimate>().sigma > 50);
  CHECK(fleet.bench.last<imc::EntityState>().description == "following 2 tags");
  fleet.ping(1);
  CHECK(fleet.bench.last<imc::TagEstimate>().tag == "S256-200");
  CHECK(fleet.bench.last<imc::TagEstimate>().depth == Approx(19.6));
  CHECK(fleet.bench.count<imc::TagEstimate>() == 11);
}

TEST_CASE("the estimator learns its hearing range from a mate's evidence, and logs what it goes by", "[hearing]") {
  Fleet fleet;
  fleet.ping(1);
  fleet.bench.advance(5s);
  CHECK(fleet.bench.last<imc::HearingRange>().range == Approx(430));
  fleet.tell(1, imc::HearingRange{.evidence = tracking::RangeWeights::about(200, 0.1).encode()});
  fleet.tell(2, imc::HearingRange{.evidence = {1, 2, 3}});
  fleet.ping(8);
  CHECK(fleet.bench.last<imc::HearingRange>().range == Approx(215).margin(15));
  CHECK(fleet.bench.last<imc::TrackingSettings>().hearing_range == Approx(215).margin(15));
  fleet.bench.advance(11min);
  fleet.bench.clear();
  fleet.bench.advance(5min);
  CHECK(fleet.bench.count<imc::HearingRange>() == 0);
}

TEST_CASE("a tag that is heard once gives nothing, and a vague one stays aboard", "[tracking]") {
  Fleet fleet;
  fleet.ping(1, 1);
  CHECK(fleet.bench.count<imc::FishEstimate>() == 0);
  fleet.ping(2, 1);
  CHECK(fleet.bench.last<imc::FishEstimate>().sigma > 100);
  CHECK(fleet.bench.count<imc::RemoteSensorInfo>() == 0);
}

TEST_CASE("a late detection revises the ping, and so does a late word on its clock", "[tracking]") {
  Fleet fleet;
  fleet.ping(5);
  fleet.bench.advance(100s);
  fleet.ping(1, 2);
  const float sigma_of_two_m = fleet.bench.last<imc::FishEstimate>().sigma;
  fleet.tell_timing(2, fleet.detection(2));
  fleet.tell(2, fleet.detection(2));
  fleet.bench.advance(2s);
  CHECK(fleet.bench.last<imc::FishEstimate>().receivers == 3);
  CHECK(fleet.bench.last<imc::FishEstimate>().sigma < sigma_of_two_m);

  fleet.tell(2, fleet.detection(2));
  fleet.bench.advance(2s);
  CHECK(fleet.bench.count<imc::FishEstimate>() == 7);

  fleet.tell_timing(2, fleet.detection(2), HUGE_VALF);
  fleet.bench.advance(2s);
  CHECK(fleet.bench.last<imc::FishEstimate>().sigma > sigma_of_two_m);
}

TEST_CASE("detections with no place or an unset clock do no harm", "[tracking]") {
  Fleet fleet;
  fleet.ping(5);
  fleet.next_ping();
  imc::TBRFishTag lost = fleet.detection(1);
  lost.lat = GENERATE(0.0, 63.44, NAN);
  lost.lon = 0;
  imc::TBRFishTag unset = fleet.detection(2);
  unset.unix_timestamp = GENERATE(12U, 4'000'000'000U);
  fleet.tell(0, fleet.detection(0));
  fleet.tell(1, lost);
  fleet.tell(2, unset);
  fleet.bench.advance(2s);
  CHECK(fleet.bench.last<imc::FishEstimate>().receivers == 2);
  fleet.ping(1);
  CHECK(fleet.error_m() < 1);
}

TEST_CASE("the estimator follows the speed of sound and each tag's depth factor", "[tracking]") {
  Fleet fleet;
  fleet.sound_speed_mps = 1330;
  fleet.ping(8);
  CHECK(fleet.error_m() > 2);
  fleet.bench.publish(imc::SoundSpeed{1330});
  fleet.ping(8);
  CHECK(fleet.error_m() < 1);

  fleet.bench.set("Tag Depth Factors", "200:0.2");
  fleet.ping(1);
  CHECK(fleet.bench.last<imc::FishEstimate>().depth == Approx(10));
  CHECK_THROWS_WITH(TaskBench("Tracking.Estimator", {{"Tag Depth Factors", "200"}}),
                    Catch::Contains("such as 200:0.2"));
}

TEST_CASE("the boat's own silence counts only while its propellers are still", "[tracking]") {
  const auto estimate_north_m = [](std::int16_t rpm) {
    Fleet fleet;
    fleet.ping(5, 1);
    const Position away = displaced(fish, {500, 0});
    for (int tick = 0; tick < 400; ++tick) {
      fleet.bench.publish(imc::EstimatedState{.lat = away.lat_rad, .lon = away.lon_rad});
      fleet.bench.publish(imc::Rpm{rpm});
      fleet.bench.advance(250ms);
    }
    fleet.ping(1, 1);
    const auto& estimate = fleet.bench.last<imc::FishEstimate>();
    return offset_between(fish, {estimate.lat, estimate.lon}).north;
  };
  CHECK(estimate_north_m(0) < estimate_north_m(-900) - 50);
}

TEST_CASE("the estimator foretells pings by the tag sheet's list, and moves on past one that is missed", "[tracking]") {
  using Flags = imc::PingForecast::Flags;
  const storage::ScratchFolder folder;
  const auto sheet = folder.path() / "tags.csv";
  storage::replace_file(sheet, as_bytes(std::string_view{"Tag,Interval\nS256-200,41 77 52 88 63 35\n"}));
  Fleet fleet{.bench = TaskBench{"Tracking.Estimator", {{"[General] Tag Sheet", sheet.string()}}}};
  for (const double interval_s : {10, 77, 52, 88}) {
    fleet.bench.advance(from_seconds(interval_s - 2));
    fleet.sent_at_s = fleet.bench.clock().wall_time_s() - 3;
    for (std::size_t boat = 0; boat < 3; ++boat) fleet.tell(boat, fleet.detection(boat));
    fleet.bench.advance(2s);
  }
  const imc::PingForecast next = fleet.bench.last<imc::PingForecast>();
  CHECK(next.tag == "S256-200");
  CHECK(next.flags == (Flags::whole_seconds | Flags::listed | Flags::programmed));
  CHECK(next.first_time - fleet.sent_at_s == Approx(63).margin(0.02));
  CHECK(next.fourth_time - fleet.sent_at_s == Approx(216).margin(0.02));
  CHECK(next.latest_time - next.earliest_time < 0.5);

  fleet.bench.advance(70s);
  CHECK(fleet.bench.count<imc::PingForecast>() == 5);
  CHECK(fleet.bench.last<imc::PingForecast>().first_time == next.second_time);
}
