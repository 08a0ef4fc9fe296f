#include "logs/list_wrapping.hpp"

#include <catch2/catch.hpp>

#include "imc/codec.hpp"
#include "imc/msg/acoustic_message.hpp"
#include "imc/msg/failsafe.hpp"
#include "imc/msg/failsafe_state.hpp"
#include "imc/msg/health_rating.hpp"
#include "imc/msg/health_report.hpp"
#include "imc/msg/health_summary.hpp"
#include "imc/msg/hunt.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/plan_maneuver.hpp"
#include "imc/msg/plan_specification.hpp"
#include "imc/msg/rule_firing.hpp"
#include "imc/msg/voltage.hpp"
#include "logs/log_reader.hpp"
#include "logs/log_writer.hpp"
#include "storage/scratch_folder.hpp"

namespace lutra::logs {
namespace {

imc::Any wrapped(imc::Any item) { return imc::AcousticMessage{std::move(item)}; }

Bytes packet_of(imc::Any body, imc::ByteOrder order = imc::ByteOrder::little) {
  return imc::encode({{12.5, 7, 8, 3, 4}, std::move(body)}, order);
}

Bytes read_back(const std::filesystem::path& log) {
  Bytes packets;
  for (LogReader reader{log}; const auto frame = reader.next();) append(packets, frame->bytes);
  return packets;
}

TEST_CASE("a log wraps each item that Neptus has no class for, and is read back as it was sent") {
  const auto order = GENERATE(imc::ByteOrder::little, imc::ByteOrder::big);
  const imc::Any row = imc::Failsafe{.name = "Lost Link", .reason = "silent for 30 s"};
  const imc::Any rating = imc::HealthRating{.path = "host/cpu", .value = 97};
  const imc::Any volts = imc::Voltage{24};
  const auto plan_with = [](const imc::Any& action) {
    const imc::PlanManeuver step{.data = imc::Hunt{}, .start_actions = {action}};
    return imc::PlanControl{.arg = imc::PlanSpecification{.maneuvers = {step}}};
  };
  const std::vector<std::pair<imc::Any, imc::Any>> sent_and_stored{
      {imc::FailsafeState{.rows = {row, row}, .capacity = 90},
       imc::FailsafeState{.rows = {wrapped(row), wrapped(row)}, .capacity = 90}},
      {imc::HealthSummary{.requests = {imc::RuleFiring{.causes = {rating}}}},
       imc::HealthSummary{.requests = {wrapped(imc::RuleFiring{.causes = {wrapped(rating)}})}}},
      {imc::HealthReport{.rows = {volts, {}, rating}}, imc::HealthReport{.rows = {volts, {}, wrapped(rating)}}},
      {imc::HealthReport{.rows = {wrapped(rating), wrapped({})}},
       imc::HealthReport{.rows = {wrapped(wrapped(rating)), wrapped(wrapped({}))}}},
      {plan_with(row), plan_with(wrapped(row))},
      {plan_with(volts), plan_with(volts)},
      {wrapped(row), wrapped(row)},
      {volts, volts}};
  Bytes sent;
  Bytes stored;
  for (const auto& [before, after] : sent_and_stored) {
    append(sent, packet_of(before, order));
    append(stored, packet_of(after, order));
  }

  const storage::ScratchFolder folder;
  REQUIRE(LogWriter{folder.path(), Compression::none, ""}.write({{"log", sent}}).problem.empty());
  CHECK(to_hex(as_bytes(read_packed_text(folder.path() / "log/Data.lsf"))) == to_hex(stored));
  CHECK(to_hex(read_back(folder.path())) == to_hex(sent));
  // A log from before the wrappers has its lists as they were sent.
  const Bytes plain = packet_of(sent_and_stored.front().first, order);
  CHECK(read_back(folder.write("old/Data.lsf", as_text(plain))) == plain);
}

TEST_CASE("wrapping loses nothing of a packet that does not fit its definition or a wrapper") {
  const imc::Any row = imc::Failsafe{.name = "Area"};
  const auto with_payload = [](const Bytes& payload) {
    return packet_of(imc::Opaque{imc::FailsafeState::message_id, imc::ByteOrder::little, payload});
  };
  Bytes payload = imc::encode_payload(imc::FailsafeState{.rows = {row}});

  SECTION("fields that a newer sender has added stay") {
    Bytes stored = imc::encode_payload(imc::FailsafeState{.rows = {wrapped(row)}});
    payload.push_back(42);
    stored.push_back(42);
    const Bytes packet = with_wrappers(with_payload(payload));
    CHECK(packet == with_payload(stored));
    CHECK(without_wrappers(*imc::FrameScanner{packet}.next(), imc::Schema::built_in()) == with_payload(payload));
  }
  SECTION("one that is cut short stays as it is") {
    payload.pop_back();
    CHECK(with_wrappers(with_payload(payload)) == with_payload(payload));
  }
  SECTION("so does one of the greatest size") {
    const std::string filler(imc::max_packet_size - with_payload(payload).size(), 'x');
    const Bytes packet = packet_of(imc::FailsafeState{.acting = filler, .rows = {row}});
    REQUIRE(packet.size() == imc::max_packet_size);
    CHECK((with_wrappers(packet) == packet));
  }
}

}  // namespace
}  // namespace lutra::logs
