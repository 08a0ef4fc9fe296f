#include "imc/codec.hpp"

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "base/text_file.hpp"
#include "imc/crc.hpp"
#include "imc/json.hpp"
#include "imc/msg/goto.hpp"
#include "imc/msg/heartbeat.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/rows.hpp"
#include "imc/msg/tbr_fish_tag.hpp"
#include "imc/msg/tbr_sensor.hpp"
#include "imc/reflection.hpp"
#include "support/paths.hpp"

using namespace lutra;
using namespace lutra::imc;
using Catch::Contains;

namespace {

Message decoded(const Bytes& packet) { return decode(FrameScanner{packet}.next().value()); }

}  // namespace

TEST_CASE("the checksum and the packet are the standard's") {
  CHECK(crc16(as_bytes("123456789")) == 0xBB3D);
  CHECK(to_hex(encode({{.source = 0x2810, .source_entity = 0}, Heartbeat{}})) ==
        "54fe960000000000000000000000102800ffffffba96");
  CHECK(encode_payload(TBRFishTag{}).size() == 37);
  CHECK(encode_payload(TBRSensor{}).size() == 17);
}

TEST_CASE("nested messages survive both byte orders") {
  const auto order = GENERATE(ByteOrder::little, ByteOrder::big);
  const Bytes packet =
      encode({{12.5, 1, 2, 3, 4}, PlanControl{.request_id = 258, .plan_id = "æ", .arg = Goto{.lat = 1.25}}}, order);
  CHECK(packet[0] == (order == ByteOrder::little ? 0x54 : 0xFE));
  const Message message = decoded(packet);
  CHECK(message.header.time_s == 12.5);
  CHECK(message.header.destination == 2);
  CHECK(message.header.source_entity == 3);
  CHECK(message.body.as<PlanControl>()->request_id == 258);
  CHECK(message.body.as<PlanControl>()->arg.as<Goto>()->lat == 1.25);
  CHECK(message.body.as<Goto>() == nullptr);
}

TEST_CASE("what cannot be read is kept byte for byte") {
  SECTION("an unknown type") {
    const Bytes packet = encode({.body = Opaque{2999, ByteOrder::big, {1, 2, 3}}});
    CHECK(decoded(packet).body.name() == "#2999");
    CHECK(encode(decoded(packet)) == packet);
  }
  SECTION("the shorter fish tag of 2019") {
    const Bytes packet = encode({.body = Opaque{TBRFishTag::message_id, ByteOrder::little, Bytes(21, 7)}});
    const Message message = decoded(packet);
    CHECK_THAT(message.body.as<Opaque>()->problem, Contains("shorter"));
    CHECK(encode(message) == packet);
  }
  SECTION("an unknown nested type") {
    const Message message = decoded(
        encode({.body = Opaque{PlanControl::message_id, ByteOrder::little, {0, 0, 9, 0, 0, 0, 0, 0, 0xB7, 0x0B}}}));
    CHECK_THAT(message.body.as<Opaque>()->problem, Contains("2999"));
    CHECK(message.body.as<Opaque>()->readable_part.as<PlanControl>()->request_id == 9);
  }
}

TEST_CASE("size and nesting are limited") {
  Bytes out{1};
  CHECK_THROWS_WITH(
      encode({.body = PlanControl{.plan_id = std::string(40000, 'x'), .info = std::string(40000, 'x')}}, out),
      Contains("more than a packet"));
  CHECK(out == Bytes{1});

  Bytes deep;
  for (int level = 0; level < 5000; ++level) append(deep, Bytes{0, 0, 0, 0, 0, 0, 0, 0, 0x2F, 0x02});
  CHECK_THROWS_WITH(decode_payload(PlanControl::message_type, deep), Contains("nested more than"));
}

TEST_CASE("fields are found by name") {
  const Any body = PlanControl{.op = PlanControl::Op::stop, .plan_id = "survey", .arg = Goto{.speed = std::nanf("")}};
  CHECK(number_in(body, "op") == 1);
  CHECK(value_name(body, "op") == "stop");
  CHECK(text_in(body, "plan_id") == "survey");
  CHECK_FALSE(number_in(body, "plan_id"));
  CHECK_FALSE(is_finite(body));
  CHECK(Schema::built_in().find("Goto") == &Goto::message_type);
  CHECK(Rows{}.hstep == 30);
}

TEST_CASE("messages are read as people type them") {
  const Message message =
      parse_message(R"(PlanControl op=STOP plan_id="two words" arg={"type": "Goto", "fields": {"speed": 1.5}})");
  CHECK(message.body.as<PlanControl>()->op == PlanControl::Op::stop);
  CHECK(message.body.as<PlanControl>()->plan_id == "two words");
  CHECK(to_json(message)["fields"]["arg"]["fields"]["speed"] == 1.5);

  CHECK_THROWS_WITH(parse_message("Gotto"), Contains("did you mean 'Goto'"));
  CHECK_THROWS_WITH(parse_message("Goto sped=1"), Contains("did you mean 'speed'"));
  CHECK_THROWS_WITH(parse_message("Goto timeout=70000"), Contains("Goto.timeout") && Contains("0 to 65535"));
  CHECK_THROWS_WITH(parse_message("Goto timeout=1.5"), Contains("whole"));
  CHECK_THROWS_WITH(parse_message("PlanControl op=go"), Contains("start, stop"));
  CHECK_THROWS_WITH(parse_message("{\"type\": "), Contains("bad JSON"));
  CHECK_THROWS_WITH(parse_message("{\"a\":" + std::string(9999, '[')), Contains("too deeply"));
}

TEST_CASE("a bad IMC.xml is refused with its line") {
  CHECK_THROWS_WITH(
      Schema("<messages>\n<message id='1' abbrev='A'>\n<field type='int'/></message></messages>", "a.xml"),
      Contains("a.xml:3: 'int'"));
  CHECK_THROWS_WITH(Schema("<messages>\n<oops", "a.xml"), Contains("a.xml:2"));
  CHECK(Schema{built_in_xml(), ""}.names() == Schema::built_in().names());
}

TEST_CASE("every public sample goes through the structs and JSON and back unchanged", "[.data]") {
  const auto [name, order] = GENERATE(std::pair{"every-message.lsf", ByteOrder::little},
                                      std::pair{"every-message-big-endian.lsf", ByteOrder::big});
  const std::string file = read_file(test::public_data() / "imc" / name);
  int count = 0;
  int defined = 0;
  for (FrameScanner scanner{as_bytes(file)}; const auto frame = scanner.next(); ++count) {
    const Message message = decode(*frame);
    INFO(message.body.name());
    CHECK(to_hex(encode(message, order)) == to_hex(frame->bytes));
    if (message.body.as<Opaque>() != nullptr) continue;
    ++defined;
    CHECK(to_hex(encode(from_json(to_json(message)), order)) == to_hex(frame->bytes));
  }
  CHECK(count == 346);
  CHECK(defined > 130);
}
