#include "base/error.hpp"
#include "devices/ais_decoder.hpp"
#include "devices/gnss_decoder.hpp"
#include "devices/range_decoder.hpp"
#include "devices/thelma.hpp"
#include "devices/torqeedo.hpp"
#include "imc/codec.hpp"
#include "imc/msg/angular_velocity.hpp"
#include "imc/msg/current.hpp"
#include "imc/msg/tbr_fish_tag.hpp"
#include "imc/msg/tbr_sensor.hpp"
#include "imc/msg/voltage.hpp"
#include "support/properties.hpp"

using namespace lutra;
using namespace lutra::devices;
using lutra::test::holds;

namespace {

std::string nmea(const std::string& body, char start = '$') {
  int sum = 0;
  for (const char letter : body) sum ^= letter;
  return fmt::format("{}{}*{:02X}\r\n", start, body, sum);
}

struct Decoded {
  std::vector<imc::Any> readings;
  std::vector<Bytes> packets;
  Names reasons;

  template <class T>
  std::vector<T> all() const {
    std::vector<T> found;
    for (const imc::Any& reading : readings) {
      if (const T* body = reading.as<T>()) found.push_back(*body);
    }
    return found;
  }
};

template <class Kind>
Decoded decode(std::string_view text, const Bytes& piece_sizes = {}) {
  Decoded decoded;
  Kind decoder{Heard{.reading =
                         [&](const imc::Any& reading, double) {
                           decoded.readings.push_back(reading);
                           decoded.packets.push_back(imc::encode({.body = reading}));
                         },
                     .rejected = [&](std::string_view, std::string_view why) { decoded.reasons.emplace_back(why); }}};
  for (const std::uint8_t size : piece_sizes) {
    const std::string_view piece = text.substr(0, size % 16);
    decoder.hear(piece, 0);
    text.remove_prefix(piece.size());
  }
  decoder.hear(text, 0);
  decoder.finish(0);
  return decoded;
}

std::string gga(const std::string& time, int quality = 1) {
  return nmea(fmt::format("GNGGA,{},6326.8200,N,01021.9000,W,{},12,0.8,1.0,M,40.0,M,,", time, quality));
}

// Sound input for each decoder, which gives two readings or more.
template <class Kind>
std::string sample() {
  if (std::is_same_v<Kind, GnssDecoder>) return gga("120000.00") + nmea("HEHDT,90.0,T") + gga("120001.00");
  if (std::is_same_v<Kind, RangeDecoder>) return nmea("SDDPT,12.5,0.3") + nmea("SDDBT,,f,8.25,M,,F");
  if (std::is_same_v<Kind, ThelmaDecoder>)
    return "$1000042,1589557202,615,S256,20ack01\r0,3,24,69,11\r$1000042,1589557600,TBR Sensor,297,15,29,69,6\r";
  return nmea("AIVDM,1,1,,A,13mB;`0P0:0g;R0TC1h3Q2l00000,0", '!') + nmea("AIVDM,2,1,3,B,13mB;`0P0:0g;R0,0", '!') +
         nmea("AIVDM,2,2,3,B,TC1h3Q2l00000,0", '!');
}

}  // namespace

TEMPLATE_TEST_CASE("any split of a device's stream gives the same result", "", GnssDecoder, AisDecoder, RangeDecoder,
                   ThelmaDecoder) {
  CHECK(holds([](const Bytes& noise, const Bytes& piece_sizes) {
    const std::string text = sample<TestType>() + std::string{as_text(noise)} + sample<TestType>();
    const Decoded whole = decode<TestType>(text);
    const Decoded cut = decode<TestType>(text, piece_sizes);
    return whole.packets.size() >= 4 && whole.packets == cut.packets && whole.reasons == cut.reasons;
  }));
}

TEMPLATE_TEST_CASE("noise never yields a reading", "", GnssDecoder, AisDecoder, RangeDecoder, ThelmaDecoder) {
  CHECK(holds([](const Bytes& noise) {
    // Also noise that is made of the device's own letters.
    const std::string letters = sample<TestType>();
    std::string alike;
    for (const std::uint8_t byte : noise) alike += letters[byte % letters.size()];
    return decode<TestType>(as_text(noise)).readings.empty() && decode<TestType>(alike).readings.empty();
  }));
}

TEST_CASE("no single changed letter turns an NMEA sentence into another reading") {
  const std::string sentence = gga("120000.00");
  const Decoded sound = decode<GnssDecoder>(sentence);
  CHECK(holds([&](std::uint8_t place, char letter) {
    std::string damaged = sentence;
    damaged[place % damaged.size()] = letter;
    const Decoded decoded = decode<GnssDecoder>(damaged);
    return decoded.packets.empty() || decoded.packets == sound.packets;
  }));
}

TEST_CASE("a fix keeps the right date over midnight") {
  const auto fixes = decode<GnssDecoder>(nmea("GPZDA,235959.00,31,12,2026,00,00") + gga("235959.00") + gga("000000.00"))
                         .all<imc::GpsFix>();
  REQUIRE(fixes.size() == 2);
  CHECK(std::tuple{fixes[0].utc_year, fixes[0].utc_month, fixes[0].utc_day} == std::tuple{2026, 12, 31});
  CHECK(std::tuple{fixes[1].utc_year, fixes[1].utc_month, fixes[1].utc_day} == std::tuple{2027, 1, 1});
  CHECK(degrees(fixes[1].lon) == Approx(-10.365));
}

TEST_CASE("a fix is not valid when any of its sentences says otherwise") {
  const std::string denial = nmea("GPRMC,120000.00,V,6326.8200,N,01021.9000,W,0.0,0.0,211226,,,N");
  for (const std::string& text :
       {gga("120000.00", 0), gga("120000.00", 6),
        nmea("GPGGA,120000.00,6326.8200,N,01021.9000,W,1,00,3.3,1.0,M,40.0,M,,"), gga("120000.00") + denial}) {
    const auto fixes = decode<GnssDecoder>(text).all<imc::GpsFix>();
    REQUIRE(fixes.size() == 1);
    CHECK((fixes[0].validity & imc::GpsFix::Validity::valid_pos) == 0);
  }
}

TEST_CASE("each kind of heading sentence is read, and an empty one gives nothing") {
  const std::string sentence = GENERATE("GPHDT,90.0,T", "GNTHS,90.00,A", "PSAT,HPR,120000.00,90.0,1.0,2.0,N",
                                        "PASHR,120000.00,90.0,T,2.0,1.0,0,0.1,0.1,0.1,1,0");
  const auto angles = decode<GnssDecoder>(nmea(sentence)).all<imc::EulerAngles>();
  REQUIRE(angles.size() == 1);
  CHECK(degrees(angles[0].psi) == Approx(90));
  CHECK(decode<GnssDecoder>(nmea("GPHDT,,T") + nmea("GPROT,5.0,V")).readings.empty());
  CHECK(degrees(decode<GnssDecoder>(nmea("GPROT,60.0,A")).all<imc::AngularVelocity>().at(0).z) == Approx(1));
}

TEST_CASE("THS gives no heading unless it was measured") {
  for (const char* mode : {"E", "M", "S", "V", ""})
    CHECK(decode<GnssDecoder>(nmea(fmt::format("GNTHS,90.00,{}", mode))).readings.empty());
}

TEST_CASE("a date before 2020 is moved forward by whole rollovers of the week") {
  const auto [sentence, year, month, day] = GENERATE(
      table<std::string, int, int, int>({{"GPZDA,120000.00,16,10,2006,00,00", 2026, 6, 1},
                                         {"GPZDA,120000.00,02,03,1987,00,00", 2026, 6, 1},
                                         {"GPRMC,120000.00,A,6326.8200,N,01021.9000,W,0.0,0.0,161006,,,A", 2026, 6, 1},
                                         {"GPZDA,120000.00,01,01,2020,00,00", 2020, 1, 1},
                                         {"GPZDA,120000.00,06,01,1980,00,00", 0, 0, 0}}));
  const imc::GpsFix fix = decode<GnssDecoder>(nmea(sentence) + gga("120000.00")).all<imc::GpsFix>().at(0);
  CHECK(std::tuple<int, int, int>{fix.utc_year, fix.utc_month, fix.utc_day} == std::tuple{year, month, day});
}

TEST_CASE("an acknowledgement inside a hydrophone's sentence does not spoil it") {
  const Decoded decoded = decode<ThelmaDecoder>(sample<ThelmaDecoder>());
  CHECK(decoded.all<imc::TBRFishTag>().at(0).trans_id == 200);
  CHECK(decoded.all<imc::TBRSensor>().at(0).temperature == Approx(24.7));
}

TEST_CASE("the hydrophone's clock command has its check digit, and erasing is refused") {
  CHECK(thelma_set_clock_command(1589557200) == "(+)1589557204");
  CHECK_THROWS_AS(check_thelma_command("FS!"), InputError);
}

TEST_CASE("Torqeedo frames are signed, clamped and checked") {
  const auto rail =
      torqeedo::read_frame({0x0030ABFE, 8, {2, 0xE0, 0x2E, 0xFF, 0xFF, 0xFF, 20, 0}}).value_or(torqeedo::BoardReport{});
  CHECK(rail.readings.at(0).as<imc::Voltage>()->value == Approx(12));
  CHECK(rail.readings.at(1).as<imc::Current>()->value == Approx(-0.001));
  CHECK_THROWS_AS(torqeedo::read_frame({0x0030ABFE, 8, {9}}), InputError);
  CHECK_THROWS_AS(torqeedo::read_frame({0x0030ABFE, 3, {}}), InputError);
  CHECK(torqeedo::motor_frame(7, -7) == CanFrame{0x00D0FEAB, 4, {0xE8, 0x03, 0x18, 0xFC}});
  CHECK(torqeedo::motor_frame(std::nan(""), 0) == CanFrame{0x00D0FEAB, 4, {}});
}
