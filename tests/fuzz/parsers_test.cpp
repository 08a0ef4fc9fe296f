#include "fuzz/parsers.hpp"

#include <catch2/catch.hpp>

using namespace lutra;

TEST_CASE("the fuzzer starts from input that each parser accepts") {
  for (const auto& [name, parser] : test::parsers()) {
    INFO(name);
    REQUIRE(!parser.examples.empty());
    for (const Bytes& example : parser.examples) CHECK_NOTHROW(parser.read(example));
  }
}
