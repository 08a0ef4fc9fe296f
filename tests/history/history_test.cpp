#include <set>

#include <catch2/catch.hpp>

#include "history/line_protocol.hpp"
#include "history/line_spool.hpp"
#include "history/uploader.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/euler_angles.hpp"
#include "imc/msg/remote_sensor_info.hpp"
#include "imc/msg/tbr_fish_tag.hpp"
#include "imc/msg/temperature.hpp"
#include "storage/file.hpp"
#include "storage/scratch_folder.hpp"

namespace lutra::history {
namespace {

using Catch::Contains;
using Catch::StartsWith;

std::string point(imc::Any body, double time_s = 1780308000.123) {
  return to_point({{time_s, 0x2810, imc::no_system, 12}, std::move(body)});
}

TEST_CASE("a point is written as NTNU's are", "[history]") {
  CHECK_THAT(point(imc::Temperature{7.1F}), StartsWith("Temperature,src=10256,ent=12 value=7.1 1780308000123"));
  CHECK_THAT(point(imc::EstimatedState{.lat = 1, .lon = 0.1, .x = 1000}),
             Contains(",latdeg=57.3047") && Contains(",londeg=5.7295"));
  CHECK_THAT(point(imc::RemoteSensorInfo{.id = "a b,c=\\"}), Contains(R"(,id=a\ b\,c\=/ )") && !Contains("latdeg"));
  CHECK_THAT(point(imc::EulerAngles{.time = 2, .phi = NAN, .theta = HUGE_VAL}), Contains(" device_time=2,psi=0"));
  CHECK(point(imc::Temperature{NAN}).empty());
  CHECK_THAT(point(imc::TBRFishTag{.trans_protocol = imc::TBRFishTag::TransProtocol::r64k, .trans_id = 40}),
             Contains(",trans_id=40,") && Contains(R"(,tag="R64K-40")"));
  CHECK(point(imc::Temperature{1}, NAN).empty());
}

// Logs are uploaded long after the same messages were stored live, so this may never change.
TEST_CASE("a message always gets the same time, and others of its millisecond do not", "[history]") {
  CHECK(point(imc::Temperature{7.1F}) == "Temperature,src=10256,ent=12 value=7.1 1780308000123669588\n");
  std::set<std::string> times;
  for (std::uint32_t tag = 0; tag < 50; ++tag) times.insert(split(point(imc::TBRFishTag{.trans_id = tag}), " ").back());
  times.insert(split(point(imc::TBRFishTag{}, 1780308000.1234), " ").back());
  CHECK(times.size() == 51);
}

TEST_CASE("a database that refuses whole batches still gets every good line", "[history]") {
  Names good;
  std::string lines;
  for (int i = 0; i < 100; ++i) lines += (i % 33 == 0 ? "bad" : good.emplace_back(fmt::format("m v={}", i))) + '\n';
  Uploader delivery{{"http://host/", "a bucket", "lab", "secret"}, lines};
  CHECK(delivery.next().url == "http://host/api/v2/write?org=lab&bucket=a%20bucket&precision=ns");
  CHECK(delivery.next().headers.at("authorization") == "Token secret");
  for (const int status : {0, 200, 400, 401, 404, 429, 503}) CHECK_FALSE(delivery.hear(status, "<html>").empty());
  std::string stored;
  while (!delivery.is_done()) {
    const std::string body = delivery.next().body;
    const int status = body.size() > 300 ? 413 : body.find("bad") != std::string::npos ? 400 : 204;
    if (status == 204) stored += body;
    REQUIRE(delivery.hear(status, R"({"message":"unable to parse"})").empty());
  }
  CHECK(split(stored, "\n") == good);
  CHECK(delivery.refused() == 4);
}

TEST_CASE("the spool outlasts a restart, drops its oldest when full, and does without a disk", "[history]") {
  const storage::ScratchFolder folder;
  const auto file = folder.path() / "spool.db";
  LineSpool{file, 1000}.add("a\n");
  LineSpool spool{file, 1000};
  const LineSpool::Batch first = spool.oldest();
  spool.add("b\n");
  spool.remove(first);
  CHECK(first.lines == "a\n");
  CHECK(spool.oldest().lines == "b\n");

  LineSpool small{folder.path() / "small.db", 3 * LineSpool::batch_bytes};
  for (const char letter : {'a', 'b', 'c', 'd'}) small.add(std::string(LineSpool::batch_bytes - 1, letter) + '\n');
  CHECK(small.lost_points() == 1);
  CHECK(small.oldest().lines.front() == 'b');

  LineSpool broken{file / "under a file", 1000};
  broken.add("c\n");
  CHECK_FALSE(broken.problem().empty());
  CHECK(broken.oldest().lines == "c\n");
  broken.remove(broken.oldest());
  CHECK(broken.waiting_bytes() == 0);
}

}  // namespace
}  // namespace lutra::history
