#include <catch2/catch.hpp>

#include "base/text.hpp"
#include "safety/failsafe_table.hpp"

using namespace lutra;
using namespace lutra::safety;
using imc::HelmRank;
using State = imc::Failsafe::State;

namespace {

struct Line {
  const char* tripped;  // The actions of the rows.
  const char* boat;     // What is other than usual about it.
  Response response;
  HelmRank rank;
};

Decision decide_for(const std::vector<Condition>& rows, const Names& boat) {
  const auto is = [&](const char* word) { return contains(boat, word); };
  const Action standby = is("stands by") ? Action::hold : is("finishes return") ? Action::return_ : Action::off;
  return decide(rows, {!is("no position"), !is("no heading"), !is("no thrust")},
                {!is("disarmed"), is("by hand"), is("paused"), !is("no home"), standby});
}

}  // namespace

TEST_CASE("the table gives one response for what is wrong and what the boat can still do") {
  constexpr HelmRank acts = HelmRank::failsafe_return;
  const Line line = GENERATE(values<Line>({
      {"", "", Response::none, HelmRank::nobody},
      {"warn", "", Response::none, HelmRank::nobody},
      {"", "no position", Response::none, HelmRank::nobody},
      {"hold", "", Response::hold, acts},
      {"plan", "", Response::sail_plan, acts},
      {"return", "", Response::return_home, acts},
      {"stop", "", Response::stop, HelmRank::failsafe_stop},

      {"warn, hold", "", Response::hold, acts},
      {"hold, plan", "", Response::sail_plan, acts},
      {"return, plan, hold", "", Response::return_home, acts},
      {"return, stop", "", Response::stop, HelmRank::failsafe_stop},

      {"return", "no home", Response::hold, acts},
      {"return", "no position", Response::drift, acts},
      {"return", "no heading", Response::drift, acts},
      {"plan", "no heading", Response::drift, acts},
      {"hold", "no thrust", Response::try_drive, acts},
      {"return", "no thrust", Response::try_drive, acts},
      {"return", "no thrust, no position", Response::drift, acts},

      {"return", "by hand", Response::leave_to_operator, acts},
      {"hold", "by hand, no thrust", Response::leave_to_operator, acts},
      {"stop", "by hand", Response::stop, HelmRank::failsafe_stop},
      {"return", "paused", Response::drift, acts},
      {"hold", "paused, no thrust", Response::drift, acts},

      {"", "stands by", Response::hold, HelmRank::standby},
      {"warn", "stands by", Response::hold, HelmRank::standby},
      {"", "stands by, no heading", Response::drift, HelmRank::standby},
      {"", "finishes return", Response::return_home, HelmRank::standby},
      {"plan", "finishes return", Response::return_home, acts},

      {"return", "disarmed", Response::none, HelmRank::nobody},
      {"stop", "disarmed", Response::none, HelmRank::nobody},
      {"", "disarmed, stands by", Response::none, HelmRank::nobody},
  }));
  INFO(line.tripped << " | " << line.boat);
  std::vector<Condition> rows{{"clear", Action::stop, State::clear},
                              {"overridden", Action::return_, State::overridden}};
  for (const std::string& action : split(line.tripped)) rows.push_back({action, parse_action(action), State::tripped});
  const Decision decision = decide_for(rows, split(line.boat));
  CHECK(decision.response == line.response);
  CHECK(decision.rank == line.rank);
  CHECK((decision.worst != nullptr) == (rows.size() > 2));
}

TEST_CASE("whatever has tripped, the table never moves a boat that is disarmed or blind") {
  const Names words{"disarmed", "no position", "no heading", "no thrust", "by hand", "paused", "no home", "stands by"};
  for (unsigned bits = 0; bits < 1U << words.size(); ++bits) {
    Names boat;
    for (std::size_t word = 0; word < words.size(); ++word) {
      if ((bits >> word & 1U) != 0) boat.push_back(words[word]);
    }
    for (const Action action : {Action::warn, Action::hold, Action::plan, Action::return_, Action::stop}) {
      const Response response = decide_for({{"row", action, State::tripped}}, boat).response;
      const bool moves = response >= Response::try_drive && response <= Response::return_home;
      REQUIRE_FALSE((moves && (bits & 0b111U) != 0));
    }
  }
}
