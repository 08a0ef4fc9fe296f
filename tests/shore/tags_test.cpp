#include "imc/msg/remote_sensor_info.hpp"
#include "study/tag_description.hpp"
#include "support/shore.hpp"

namespace lutra::shore {
namespace {

TEST_CASE_METHOD(Shore, "the station names a fish and its values by what a boat says of its tag", "[tags]") {
  const auto report = [&](imc::Any body) { station.hear({{time_s(), boat_id}, std::move(body)}); };
  const study::TagRow row{.tag = {"S256", 7}, .name = "<b>Åse", .sensor = {"temperature", "°C", 0.1, -2}};
  const imc::TBRFishTag heard{.trans_protocol = imc::TBRFishTag::TransProtocol::s256, .trans_id = 7, .trans_data = 104};
  report(heard);
  CHECK(get("/api/tags").empty());
  report(study::describe(row, row.tag));
  CHECK(get("/api/tags").at(0)["value"] == 8.4);
  report(heard);
  report(imc::RemoteSensorInfo{.id = "S256-7", .sensor_class = "fish", .lat = 1, .lon = 0.1});
  const Json fleet = get("/api/fleet");
  CHECK(fleet["fish"].at(0)["name"] == "<b>Åse");
  CHECK(fleet["detections"].at(1)["value"] == 8.4);
  CHECK(fleet["detections"].at(1)["unit"] == "°C");
}

TEST_CASE("the station's own tag sheet goes before the boats'", "[tags]") {
  TagBook book;
  book.sheet = std::make_shared<study::TagSheet>(std::vector<study::TagRow>{{.tag = {"S256", 7}, .name = "own"}});
  book.hear(imc::TagDescription{.tag = "S256-7", .fish_name = "boat's"});
  book.hear(imc::TagDescription{.tag = "S256-8", .fish_name = "other"});
  CHECK(book.list_json() == R"([{"tag":"S256-7","name":"own"},{"tag":"S256-8","name":"other"}])");
}

}  // namespace
}  // namespace lutra::shore
