#include <catch2/catch.hpp>

#include "imc/msg/failsafe_alarm.hpp"
#include "imc/msg/helm_claim.hpp"
#include "imc/msg/plan_db.hpp"
#include "imc/msg/set_thruster_actuation.hpp"
#include "imc/msg/temperature.hpp"
#include "imc/msg/text_message.hpp"
#include "imc/msg/voltage.hpp"
#include "runtime/latest.hpp"
#include "testing/task_bench.hpp"

namespace lutra {
namespace {

using Catch::Contains;
using Type = imc::PlanDB::Type;

// Does what a TextMessage says.
struct Asker final : Task {
  explicit Asker(Context& context) : Task{context} {
    subscribe_batched<imc::Voltage>(
        [this](const auto& voltage) {
          volts.push_back(fmt::format("{}", voltage.value));
          log_info("volts");
        },
        {.keep = Keep::queue});
    subscribe<imc::TextMessage>([this](const imc::TextMessage& order) {
      if (order.text == "count") publish(imc::TextMessage{.text = join(volts)});
      if (order.text == "read") log_info("it reads {}", heat ? std::to_string(std::lround(heat->value)) : "nothing");
      if (order.text == "forget") heat.forget();
      if (order.text == "list") list();
      if (order.text == "cancel") cancel(asked);
      if (order.text == "throw") throw Error{"asked to"};
      if (order.text == "ask") ask();
      if (order.text != "claim") return;
      publish(imc::HelmClaim{imc::HelmRank::guard});
      for (const char* name : {"A", "B"}) publish(imc::FailsafeAlarm{name, imc::FailsafeAlarm::Action::hold});
    });
  }

  void list() {
    Names values;
    for (const auto& order : thrust.fresh()) values.push_back(fmt::format("{}", order.body.value));
    publish(imc::TextMessage{.text = fmt::format("{} of {}", join(values), thrust.all().size())});
  }

  void ask() {
    asked = request<imc::PlanDB>(imc::PlanDB{}, 5s, [this](const std::optional<imc::PlanDB>& answer) {
      publish(imc::TextMessage{.text = answer ? answer->info : "no answer"});
    });
  }

  Latest<imc::Temperature> heat{this, 1500ms};
  LatestEach<imc::SetThrusterActuation> thrust{this, 1500ms, From::anyone};
  Names volts;
  RequestId asked{};
};
LUTRA_TASK(Asker, "Test.Asker");

struct AskerBench : TaskBench {
  AskerBench() : TaskBench{"Test.Asker"} {}

  void tell(const std::string& text) { publish(imc::TextMessage{.text = text}); }

  Names answers() const {
    Names texts;
    for (const auto& message : all<imc::TextMessage>()) texts.push_back(message.text);
    return texts;
  }
};

TEST_CASE("Latest holds this vessel's newest message until it is stale") {
  AskerBench bench;
  bench.tell("read");
  bench.publish(imc::Temperature{1});
  bench.publish(imc::Temperature{2});
  bench.receive(imc::Temperature{3});
  bench.tell("read");
  bench.advance(1400ms);
  bench.tell("read");
  bench.advance(200ms);
  bench.tell("read");
  CHECK_THAT(bench.log_book(), Catch::Matches("[^]*nothing[^]*reads 2[^]*reads 2[^]*nothing[^]*"));
}

TEST_CASE("Latest is empty from when it forgets until the next message") {
  AskerBench bench;
  bench.publish(imc::Temperature{1});
  bench.tell("forget");
  bench.tell("read");
  bench.publish(imc::Temperature{2});
  bench.tell("read");
  CHECK_THAT(bench.log_book(), Catch::Matches("[^]*reads nothing[^]*reads 2[^]*"));
}

TEST_CASE("LatestEach holds the newest of each system, entity and key") {
  AskerBench bench;
  bench.publish(imc::SetThrusterActuation{0, 1});
  bench.publish(imc::SetThrusterActuation{1, 2});
  bench.advance(1s);
  bench.publish(imc::SetThrusterActuation{0, 3});
  bench.publish_from("Other", imc::SetThrusterActuation{0, 4});
  bench.receive(imc::SetThrusterActuation{0, 5});
  bench.tell("list");
  bench.advance(1s);
  bench.tell("list");
  CHECK(bench.answers() == Names{"3, 2, 4, 5 of 4", "3, 4, 5 of 4"});
}

TEST_CASE("LatestEach forgets the systems heard longest ago when there are too many") {
  AskerBench bench;
  for (imc::SystemId system = 1; system <= 300; ++system) {
    bench.receive(imc::SetThrusterActuation{0, static_cast<float>(system)}, 301 - system);
    bench.advance(1ms);
  }
  bench.tell("list");
  CHECK_THAT(bench.answers().at(0), Catch::StartsWith("300, 299") && Catch::EndsWith("46, 45 of 256"));
}

TEST_CASE("batched messages wake nobody, and are handled in order before the next one that does") {
  AskerBench bench;
  for (const float value : {1.F, 2.F, 3.F}) bench.publish(imc::Voltage{value});
  CHECK_THAT(bench.log_book(), !Contains("volts"));
  bench.tell("count");
  CHECK(bench.answers() == Names{"1, 2, 3"});
}

TEST_CASE("a message that waited for a hung task is as old as it really is") {
  AskerBench bench;
  bench.clock().hang("Test.Asker", 5s);
  bench.publish(imc::Temperature{1});
  bench.tell("read");
  bench.advance(6s);
  CHECK_THAT(bench.log_book(), Contains("reads nothing"));
}

TEST_CASE("a request gets its own final reply, once") {
  AskerBench bench;
  bench.tell("ask");
  const imc::Message first = bench.last_message(imc::PlanDB::message_type);
  const std::uint16_t first_id = first.body.as<imc::PlanDB>()->request_id;
  bench.tell("ask");
  bench.reply<imc::PlanDB>(imc::PlanDB{.type = Type::in_progress, .info = "wait"});
  bench.publish(imc::PlanDB{.type = Type::success, .request_id = first_id, .info = "to nobody"});
  bench.reply<imc::PlanDB>(imc::PlanDB{.type = Type::success, .info = "second"});
  bench.reply<imc::PlanDB>(imc::PlanDB{.type = Type::success, .info = "again"});
  bench.publish(imc::PlanDB{.type = Type::failure, .request_id = first_id, .info = "first"},
                Sending::back_to(first.header));
  bench.advance(10s);
  CHECK(bench.answers() == Names{"second", "first"});
}

TEST_CASE("a request ends at its time-out, or silently when it is cancelled or its task fails") {
  const std::string then = GENERATE("wait", "cancel", "throw");
  AskerBench bench;
  bench.tell("ask");
  bench.tell(then);
  bench.advance(4900ms);
  CHECK(bench.answers().empty());
  bench.advance(200ms);
  bench.reply<imc::PlanDB>(imc::PlanDB{.type = Type::success, .info = "late"});
  CHECK(bench.answers() == (then == "wait" ? Names{"no answer"} : Names{}));
}

TEST_CASE("the runtime revokes a task's leases when it fails, restarts or stops") {
  const std::string fate = GENERATE("fails", "restarts", "stops");
  AskerBench bench;
  bench.tell("claim");
  bench.clear();
  if (fate == "fails") bench.tell("throw");
  if (fate != "fails")
    bench.vessel().board().order("Test.Asker", fate == "stops" ? TaskBoard::Order::stop : TaskBoard::Order::restart,
                                 "");
  bench.advance(1ms);
  CHECK(bench.last<imc::HelmClaim>("Test.Asker").rank == imc::HelmRank::nobody);
  std::set<std::string> cleared;
  for (const auto& alarm : bench.all<imc::FailsafeAlarm>()) {
    if (alarm.action == imc::FailsafeAlarm::Action::off) cleared.insert(alarm.name);
  }
  CHECK(cleared == std::set<std::string>{"A", "B"});
}

}  // namespace
}  // namespace lutra
