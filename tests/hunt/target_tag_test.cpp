#include "hunt/target_tag.hpp"

#include <catch2/catch.hpp>

#include "support/pack.hpp"

using namespace lutra;

namespace {

// The tag that a hunt for `wanted` follows once it has estimates of these, in this order.
std::string followed(const std::string& wanted, const Names& heard) {
  imc::Hunt order = test::Pack::order_for({{-200, -800}, {400, 200}});
  order.tags = wanted;
  const hunt::HuntTerms terms{order, {}, *test::Pack::planner()};
  hunt::TargetTags targets;
  for (const std::string& name : heard) {
    targets.find(study::parse_tag(name), terms).note_fix({});
  }
  const hunt::TargetTag* best = targets.best(terms, {});
  return best != nullptr ? best->tag().name() : "none";
}

}  // namespace

TEST_CASE("a hunt follows a tag by its protocol and its number", "[tags]") {
  CHECK(followed("S256-40", {"R64K-40"}) == "none");
  CHECK(followed("S256-40", {"R64K-40", "S256-40"}) == "S256-40");
  CHECK(followed("40", {"S256-40", "R64K-40", "S256-41"}) == "S256-40");
  CHECK(followed("40", {"R64K-40", "S256-40"}) == "R64K-40");
  CHECK(followed("s256-40, 40", {"R64K-40", "S256-40"}) == "S256-40");
  CHECK_THROWS_WITH(followed("S265-40", {}), Catch::Contains("'S265-40' is no tag"));
}
