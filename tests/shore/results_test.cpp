#include <thread>

#include "base/text_file.hpp"
#include "hunt/order.hpp"
#include "imc/codec.hpp"
#include "imc/msg/heartbeat.hpp"
#include "imc/msg/polygon_vertex.hpp"
#include "imc/msg/sound_speed.hpp"
#include "imc/msg/tbr_fish_tag.hpp"
#include "support/shore.hpp"

namespace lutra::shore {
namespace {

constexpr double first_of_june_s = 1'780'272'000;
constexpr double hour_s = 3600;

// A station with logs on its disk.
struct LoggedShore : Shore {
  void record(double time_s, imc::Any body, imc::SystemId from = shore_id) {
    imc::encode({{time_s, from}, std::move(body)}, packets);
  }

  void detect(double time_s, std::uint32_t tag, double delivered_after_s = 0) {
    imc::TBRFishTag heard{.unix_timestamp = static_cast<std::uint32_t>(time_s), .trans_id = tag};
    heard.serial_no = 1000;
    heard.trans_protocol = imc::TBRFishTag::TransProtocol::s256;
    heard.lat = radians(65);
    heard.lon = radians(5);
    record(time_s + delivered_after_s, imc::SoundSpeed{1480});
    record(time_s, heard, boat_id);
  }

  void hunt_between(double from_s, double to_s, imc::SystemId boat = boat_id) {
    imc::Hunt terms{.tags = "200"};
    for (const auto& [lat, lon] : {std::pair{65.0, 5.0}, {65.01, 5.0}, {65.01, 5.02}})
      terms.area.emplace_back(imc::PolygonVertex{radians(lat), radians(lon)});
    imc::HuntOrder order = hunt::own_order(terms, from_s);
    order.flags |= imc::HuntOrder::Flags::takes_part;
    for (const double time_s : {from_s, to_s}) record(time_s, order, boat);
  }

  void save(const std::string& log) { folder.write("log/shore/" + log + "/Data.lsf", as_text(packets)); }

  // As a viewer. The files are made in real time, so the station's time stands still meanwhile.
  int fetch(const std::string& path) {
    ask("/api/results" + path, "", "guest");
    while (!response) {
      std::this_thread::sleep_for(1ms);
      station.tick();
    }
    return response->status;
  }

  std::size_t rows_of(const std::string& path) {
    REQUIRE(fetch(path) == 200);
    return split(read_text_file(response->file), "\n").size() - 1;
  }

  std::string why_not(const std::string& path, int status) {
    REQUIRE(fetch(path) == status);
    return Json::parse(response->body).at("error");
  }

  Bytes packets;
};

TEST_CASE("a day's results are what was heard on it, whichever log holds that", "[results]") {
  LoggedShore shore;
  shore.detect(first_of_june_s + 10 * hour_s, 200);
  shore.detect(first_of_june_s + 30 * hour_s, 200);
  shore.detect(first_of_june_s + 31 * hour_s, 201);
  shore.record(first_of_june_s + 50 * hour_s, imc::Heartbeat{});
  shore.save("20260601/100000");
  shore.packets.clear();
  shore.detect(first_of_june_s + 32 * hour_s, 202, 48 * hour_s);
  shore.save("20260604/080000");
  shore.folder.write("log/shore/20260604/090000/Data.lsf.gz", "not a log");

  CHECK(shore.rows_of("/days/20260601/detections.csv") == 1);
  CHECK(shore.response->headers.at("content-disposition") == "attachment; filename=20260601-detections.csv");
  for (const std::string file : {"detections.csv", "actel.csv", "glatos.csv", "otn.csv"})
    CHECK(shore.rows_of("/days/20260602/" + file) == 3);
  CHECK(shore.why_not("/days/20260603/report.html", 404) == "no tag was heard on 2026-06-03");
  CHECK(shore.why_not("/days/20260601/tracks.csv", 404) == "no tag was heard well enough for a track on 2026-06-01");
  REQUIRE(shore.fetch("/days/20260602/report.html") == 200);
  const std::string report = read_text_file(shore.response->file);
  CHECK_THAT(report, Catch::Contains("<dt>Detections</dt><dd>3</dd>") && Catch::Contains(">shore/20260604/080000/"));
  CHECK_THAT(report, Catch::Contains(R"(logs</td><td class="n">3</td>)"));
  CHECK_THAT(report, !Catch::Contains(shore.folder.path().string()));

  REQUIRE(shore.fetch("") == 200);
  CHECK(Json::parse(shore.response->body).at("days").dump() ==
        R"([{"day":"20260604","tags_heard":0},{"day":"20260603","tags_heard":0},)"
        R"({"day":"20260602","tags_heard":3},{"day":"20260601","tags_heard":1}])");

  shore.detect(first_of_june_s + 33 * hour_s, 202, 48 * hour_s);
  shore.save("20260604/080000");
  CHECK(shore.rows_of("/days/20260602/detections.csv") == 4);
}

TEST_CASE("boats that set off one by one are in one hunt, and the same order later is another", "[results]") {
  LoggedShore shore;
  shore.record(first_of_june_s, imc::Heartbeat{});
  shore.hunt_between(first_of_june_s + 20 * hour_s, first_of_june_s + 23 * hour_s);
  shore.hunt_between(first_of_june_s + 21 * hour_s, first_of_june_s + 26 * hour_s, boat_id + 1);
  shore.hunt_between(first_of_june_s + 40 * hour_s, first_of_june_s + 41 * hour_s);
  for (const int hour : {19, 22, 25, 27}) shore.detect(first_of_june_s + hour * hour_s, 200);
  shore.save("20260601/000000");

  REQUIRE(shore.fetch("") == 200);
  const Json hunts = Json::parse(shore.response->body).at("hunts");
  REQUIRE(hunts.size() == 2);
  CHECK(hunts[1].at("heard") == first_of_june_s + 26 * hour_s);
  CHECK(shore.rows_of("/hunts/" + hunts[1].at("id").get<std::string>() + "/detections.csv") == 2);
  CHECK(shore.why_not("/hunts/" + hunts[0].at("id").get<std::string>() + "/otn.csv", 404) ==
        "no tag was heard during this hunt");
  CHECK_THAT(shore.why_not("/hunts/1780272000-abcd/otn.csv", 404), Catch::Contains("no hunt 1780272000-abcd"));
}

TEST_CASE("requests for results are checked, and only a few files are made at once", "[results]") {
  LoggedShore shore;
  CHECK(shore.ask("/api/results", "", "") == 401);
  CHECK_THAT(shore.why_not("/days/20260231/report.html", 400), Catch::Contains("YYYYMMDD"));
  CHECK_THAT(shore.why_not("/days/20260601/Data.lsf", 404), Catch::Contains("report.html, tracks.csv"));
  CHECK(shore.fetch("/hunts/..%2F..%2Fx/report.html") == 400);
  CHECK(shore.fetch("/weeks/1/report.html") == 404);
  for (int day = 1; day <= 4; ++day) CHECK(shore.ask(fmt::format("/api/results/days/2026060{}/otn.csv", day)) == 0);
  CHECK(shore.ask("/api/results/days/20260601/otn.csv") == 0);
  CHECK(shore.ask("/api/results/days/20260605/otn.csv") == 503);
  CHECK(shore.response->headers.at("retry-after") == "1");
  CHECK(shore.ask("/api/fleet") == 200);
}

}  // namespace
}  // namespace lutra::shore
