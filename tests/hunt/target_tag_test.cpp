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

TEST_CASE("a hunt takes its protocols and its interval from the tag sheet", "[tags]") {
  const study::TagSheet sheet{{{.tag = {"S256", 40}, .longest_interval_s = 13},
                               {.tag = {"S256", 41}, .longest_interval_s = 40},
                               {.tag = {"R64K", 41}},
                               {.tag = {"A69-1602", 42}}}};
  const auto terms_for = [&](const std::string& tags, float interval_s = 0) {
    imc::Hunt order = test::Pack::order_for({{-200, -800}, {400, 200}});
    order.tags = tags;
    order.interval = interval_s;
    // A boat without the sheet must still be in the same hunt.
    hunt::HuntTerms terms{order, {.sheet = &sheet}, *test::Pack::planner()};
    CHECK(terms.id == hunt::checksum_of(order));
    return terms;
  };
  CHECK(terms_for("40").wants({"S256", 40}));
  CHECK(!terms_for("40").wants({"R64K", 40}));
  CHECK(terms_for("40").interval_s == 13);
  CHECK(terms_for("40,S256-41").interval_s == 40);
  CHECK(terms_for("40,7").interval_s == 90);
  CHECK(terms_for("40", 20).interval_s == 20);
  CHECK_THROWS_WITH(terms_for("41"), Catch::Contains("S256-41 and R64K-41"));
  CHECK_THROWS_WITH(terms_for("42"), Catch::Contains("cannot hear A69-1602-42"));
}

TEST_CASE("a tag is taken to be silent only for as long as that is sure", "[pursuit]") {
  imc::Hunt order = test::Pack::order_for({{-200, -800}, {400, 200}});
  order.interval = 90;
  const hunt::HuntTerms terms{order, {}, *test::Pack::planner()};
  hunt::TargetTag target{{"S256", 200}, terms};
  const auto at = [](int time_s) { return Instant{} + std::chrono::seconds{1000 + time_s}; };
  target.hear({at(0)}, true);
  CHECK(target.silent_until(at(1)) == at(1));
  CHECK(target.silent_until(at(4)) == at(30));
  CHECK(target.silent_until(at(40)) == at(40));
  CHECK(target.next_ping(at(4)) == at(60));

  SECTION("a few long gaps do not show that there are no short ones") {
    target.note_fix({.at = at(0), .shortest_interval_s = 55, .longest_interval_s = 85});
    CHECK(target.silent_until(at(4)) == at(30));
  }
  SECTION("a tag sheet does") {
    target.set_shortest_interval(60);
    CHECK(target.silent_until(at(4)) == at(60));
  }
  SECTION("pings that are foretold leave all the time between them, until three in a row are missed") {
    target.note_forecast({at(0), {at(80), at(120), at(190), at(250)}, 1s});
    CHECK(target.silent_until(at(4)) == at(79));
    CHECK(target.silent_until(at(82)) == at(82));
    CHECK(target.silent_until(at(86)) == at(119));
    CHECK(target.silent_until(at(200)) == at(200));
    target.hear({at(50)}, true);
    CHECK(target.silent_until(at(54)) == at(80));
    CHECK(target.silent_until(at(90)) == at(90));
  }
}
