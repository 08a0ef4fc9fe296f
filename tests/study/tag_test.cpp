#include "study/tag.hpp"

#include <catch2/catch.hpp>

#include "devices/thelma.hpp"

using namespace lutra;
using study::parse_tag;

TEST_CASE("a tag is written as its maker spells it, however it was typed", "[tags]") {
  CHECK(parse_tag("S256-200") == study::Tag{"S256", 200});
  CHECK(parse_tag(" s256-0200 ").name() == "S256-200");
  CHECK(parse_tag("OPS-15").name() == "OPs-15");
  CHECK(parse_tag("a69-1602-15266") == study::Tag{"A69-1602", 15266});
  CHECK(parse_tag("200").name() == "200");
  for (const char* text : {"", "-200", "S256", "S256-", "S265-200", "S256-2.5", "A69-1602", "A-1-2", "4294967296"})
    CHECK_THROWS_WITH(parse_tag(text), Catch::Contains("is no tag, such as S256-200"));
  CHECK_THROWS_WITH(study::parse_thelma_tag("A69-1602-15266"), Catch::Contains("cannot hear A69-1602-15266"));
}

TEST_CASE("a tag's bare number means any protocol's", "[tags]") {
  CHECK(parse_tag("40").means(parse_tag("R64K-40")));
  CHECK(parse_tag("S256-40").means(parse_tag("S256-40")));
  CHECK_FALSE(parse_tag("S256-40").means(parse_tag("R64K-40")));
  CHECK_FALSE(parse_tag("S256-40").means(parse_tag("40")));
  CHECK_FALSE(parse_tag("40").means(parse_tag("S256-41")));
}

TEST_CASE("a tag keeps each protocol that the hydrophone can be set to", "[tags]") {
  const std::string protocol = GENERATE("R256", "R04K", "R64K", "R01M", "S256", "S64K", "HS256", "DS256", "OPi", "OPs");
  std::string name;
  devices::ThelmaDecoder decoder{{.reading = [&](const imc::Any& reading, double /*time_s*/) {
    name = study::tag_of(*reading.as<imc::TBRFishTag>()).name();
  }}};
  decoder.hear("$000042,1780308000,250," + protocol + ",40,3,30,69,7\r", 0);
  CHECK(name == protocol + "-40");
}
