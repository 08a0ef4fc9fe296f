#include "chart/depth_clues.hpp"

#include <catch2/catch.hpp>

#include "chart/xyz.hpp"

using namespace lutra;
using namespace lutra::chart;
using Catch::Contains;

namespace {

double first_depth_m(const std::string& text, const GivenScale& given = {}, const std::string& column = {}) {
  const XyzTable table = parse_xyz(text, "a.xyz", column);
  return table.values.at(0) * table.clues.scale(table.values, given, "a=survey", "z");
}

}  // namespace

TEST_CASE("survey: a unit that the table tells is applied") {
  const auto [text, depth_m] = GENERATE(table<std::string, double>({
      {"x,y,Depth (ft)\n1,2,10", 3.048},
      {"x;y;DepthFeet\n1;2;10", 3.048},
      {"x,y,Depth\uFF08ft\uFF09\n1,2,10", 3.048},
      {"X Y DEPTHFT\n1 2 10", 3.048},
      {"Easting (m) Northing (m) Depth (US survey feet)\n1 2 10", 3.048},
      {"# x, y, z_ft\n1 2 10", 3.048},
      {"x y depth ft\n1 2 10", 3.048},
      {"x,y,depth\nm,m,fathoms\n1,2,10", 18.288},
      {"x,y,depth,unit\n1,2,10,ft", 3.048},
      {"1 2 10 ft", 3.048},
      {"# Soundings in feet below MLLW\n1 2 10", 3.048},
      {"Depth units: cm\n\n1 2 10", 0.1},
      {"Øst;Nord;Dybde [dm]\n1;2;10", 1},
      {"# Coordinates in feet; depths in metres\n1 2 10", 10},
      {"x_ft,y_ft,depth_m\n1,2,10", 10},
      {"lat,lon,altitude,depth,depth_error\n1,2,45,10,1", 10},
      {"sounding_id,x,y,z\n77,1,2,10", 10},
      {"x,y,Elevation (ft MLLW)\n1,2,-10\n2,2,3\n3,2,4", 3.048},
      {"x,y,depth\n1,2,10\n2,2,-0.5\n3,2,4", 10},
  }));
  CAPTURE(text);
  CHECK(first_depth_m(text) == Approx(depth_m));
}

TEST_CASE("survey: doubt of the unit, the sign or the datum is refused by its cause") {
  const auto [text, cause] = GENERATE(table<std::string, std::string>({
      {"x_ft,y_ft,z\n1,2,10", "_ft' suggests that its depths are not metres"},
      {"x,y,Depth (brasses)\n1,2,10", "'Depth (brasses)' suggests"},
      {"# Depths converted from feet\n1 2 10", "not metres"},
      {"# Soundings 50 ft apart\n1 2 10", "not metres"},
      {"# Units: feet\n1 2 10", "not metres"},
      {"1 2 10\n# The rest is in feet\n2 2 10", "not metres"},
      {"# Depths in feet\nx y depth_m\n1 2 10", "two units"},
      {"1 2 10 m\n2 2 10 ft", "two units"},
      {"Northing,Easting,Elevation\n1,2,120", "'Elevation' holds heights"},
      {"x,y,høyde\n1,2,-8", "holds heights"},
      {"x,y,moh\n1,2,8", "holds heights"},
      {"x,y,masl\n1,2,8", "holds heights"},
      {"X,Y,Höhe\n1,2,8", "holds heights"},
      {"x,y,height (chart datum)\n1,2,8", "none is under water"},
      {"1 2 10\n2 2 14\n3 2 -3", "some values are negative"},
      {"x y depth\n1 2 10\n2 2 -14\n3 2 -3", "most depths are negative"},
      {"# z is positive up\nx y z\n1 2 10", "holds heights"},
      {"x,y,depth (MSL)\n1,2,10", "chart datum"},
      {"# NN2000\nx,y,dybde\n1,2,10", "chart datum"},
      {"x,y,z,depth\n1,2,10,3", "more than one of the columns"},
      {"x,y,speed,value\n1,2,10,3", "none of the columns"},
  }));
  CAPTURE(text);
  CHECK_THROWS_WITH(first_depth_m(text), Contains(cause));
}

TEST_CASE("survey: the user's word settles the doubt that it is about, and no other") {
  const std::string text = "Northing (ft),Easting (ft),Elevation\n1,2,-10";
  CHECK(parse_xyz(text, "a.xyz").points.at(0).north == 1);
  CHECK_THROWS_WITH(first_depth_m(text, {.sign = -1}), Contains("--layer 'a=survey:-z:UNIT'"));
  CHECK(first_depth_m(text, {.sign = -1, .unit_m = 0.3048}) == Approx(3.048));
  CHECK(first_depth_m("x,y,raw depth,final depth (ft)\n1,2,12,10", {}, "final_depth_ft") == Approx(3.048));
}
