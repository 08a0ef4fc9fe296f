#include "fuzz/parsers.hpp"

#include <catch2/catch.hpp>

#include "imc/msg/rows.hpp"
#include "mission/route.hpp"

using namespace lutra;

TEST_CASE("the fuzzer starts from input that each parser accepts") {
  for (const auto& [name, parser] : test::parsers()) {
    INFO(name);
    REQUIRE(!parser.examples.empty());
    for (const Bytes& example : parser.examples) CHECK_NOTHROW(parser.read(example));
  }
}

TEST_CASE("rows with no width and next to no spacing are refused") {
  CHECK_THROWS_WITH(mission::route_of(imc::Rows{.speed = 1, .length = 9, .hstep = 1e-30F}),
                    "it has more than 2000 rows");
}
