#include "devices/jpeg_fitter.hpp"
#include "imc/msg/compressed_image.hpp"
#include "imc/msg/euler_angles.hpp"
#include "imc/msg/gps_fix.hpp"
#include "imc/msg/tbr_fish_tag.hpp"
#include "imc/msg/tbr_timing.hpp"
#include "support/otter.hpp"
#include "world/emulators/cameras.hpp"

using namespace lutra;
using Catch::Contains;
using test::Otter;

namespace {

// Sends pings for a while, checks each stamp's bound against the truth, and returns the share that is trusted.
double trusted_share_of_pings(Otter& otter, Duration span) {
  std::map<std::int64_t, double> true_times_s;
  world::Hydrophone& receiver = otter.deck().hydrophone;
  receiver.on_delivered = [&](const auto& detection) { true_times_s[detection.stamp_ms] = detection.true_time_s; };
  otter.clear();
  for (; span > 0s; span -= 713ms) {
    receiver.hear_ping({200, 7});
    otter.advance(713ms);
  }
  otter.advance(4s);
  receiver.on_delivered = {};
  const auto timings = otter.all<imc::TBRTiming>();
  REQUIRE(timings.size() == true_times_s.size());
  REQUIRE(!timings.empty());
  double trusted = 0;
  for (const imc::TBRTiming& timing : timings) {
    const std::int64_t stamp_ms = std::int64_t{timing.unix_timestamp} * 1000 + timing.millis;
    // A stamp is cut to whole milliseconds, which the bound leaves out.
    const double error_s = (static_cast<double>(stamp_ms) + 0.5) / 1000 - true_times_s.at(stamp_ms);
    CAPTURE(timing.basis);
    CHECK(std::abs(error_s) <= timing.error_bound + 0.5e-3);
    if (timing.trusted == imc::Boolean::true_) ++trusted;
  }
  return trusted / static_cast<double>(timings.size());
}

std::string said_by(const Otter& otter, const std::string& label) {
  return otter.last<imc::EntityState>(label).description;
}

}  // namespace

TEST_CASE("with the pulse asked for, every firmware gets a clock that is within its stated bound") {
  const std::string firmware = GENERATE("1.0.1", "1.0.2", "1.0.6", "TBR700RT");
  const std::string period_s = GENERATE("30", "1800");
  CAPTURE(firmware, period_s);
  Otter otter{{{"[Simulators.Hydrophone] Firmware", firmware},
               {"[Simulators.Hydrophone] Clock Drift", "-29"},
               {"[Sensors.ThelmaHydrophone] Sync Period", period_s},
               {"[Sensors.ThelmaHydrophone] Initialization String 3 - Command", "FV?"},
               {"[Sensors.ThelmaHydrophone] Initialization String 3 - Reply", "FV=v1.0.6\\r"}}};
  trusted_share_of_pings(otter, 45s);
  INFO(otter.log_book());
  CHECK(trusted_share_of_pings(otter, 90s) > 0.95);
  CHECK(otter.health("Hydrophone") == (firmware == "TBR700RT" ? Health::fault : Health::normal));
  CHECK_THAT(otter.last<imc::TBRTiming>().basis, Contains(firmware == "1.0.6" ? "locked to pulses" : "over the line"));
}

TEST_CASE("the shipped period does not let a receiver without the pulse wire drift out of trust") {
  Otter otter{{{"[Sensors.ThelmaHydrophone] Use PPS", "false"}}};
  trusted_share_of_pings(otter, 45s);
  CHECK(trusted_share_of_pings(otter, 90s) > 0.95);
}

TEST_CASE("the half second that a receiver adds to a setting is found, whatever Sync Offset says") {
  const double added_s = GENERATE(0.0, 0.5);
  const std::string key = GENERATE("0", "0.5");
  CAPTURE(added_s, key);
  Otter otter{{{"[Simulators.Hydrophone] Firmware", "1.0.1"}, {"[Sensors.ThelmaHydrophone] Sync Offset", key}}};
  otter.deck().hydrophone.sync_offset_s = added_s;
  trusted_share_of_pings(otter, 45s);
  CHECK(trusted_share_of_pings(otter, 20s) == 1);
}

TEST_CASE("a receiver without a pulse input recovers from each fault, and from being exchanged") {
  const auto fault = GENERATE(world::Fault::unplugged, world::Fault::silent);
  const std::string next_firmware = GENERATE("1.0.1", "1.0.2", "1.0.6");
  CAPTURE(fault, next_firmware);
  Otter otter{{{"[Simulators.Hydrophone] Firmware", "1.0.2"}}};
  otter.sail(50s);
  otter.deck().set_fault("hydrophone", fault);
  otter.sail(30s);
  CHECK(otter.health("Hydrophone") == Health::error);
  otter.deck().hydrophone.firmware = next_firmware;
  otter.deck().set_fault("hydrophone", world::Fault::none);
  trusted_share_of_pings(otter, 40s);
  INFO(otter.log_book());
  CHECK(trusted_share_of_pings(otter, 20s) == 1);
}

TEST_CASE("the keys set what the receiver listens to, also under way, and its state shows it") {
  const std::string firmware = GENERATE("1.0.1", "1.0.2", "1.0.6");
  Otter otter{{{"[Simulators.Hydrophone] Firmware", firmware}, {"[Sensors.ThelmaHydrophone] Frequencies", "69, 67"}}};
  const world::Hydrophone& receiver = otter.deck().hydrophone;
  otter.sail(15s);
  CHECK((receiver.listens_for("S256", 67) && receiver.listens_for("OPs", 69) && !receiver.listens_for("S256", 71)));
  CHECK_THAT(said_by(otter, "Hydrophone"), Contains("at 67, 69 kHz for R64K, R01M, OPi, S256, S64K, OPs"));

  otter.set("Protocols", "s256, R256", "Hydrophone");
  otter.sail(50s);
  CHECK(receiver.listens_for("R256", 67));
  CHECK_THAT(said_by(otter, "Hydrophone"), Contains("at 67, 69 kHz for R256, R04K, R64K, S256; firmware " + firmware));
  CHECK(otter.health("Hydrophone") == Health::normal);
  CHECK_THROWS_WITH((TaskBench{"Sensors.ThelmaHydrophone", {{"Frequencies", "69, 70"}}}),
                    Contains("Frequencies") && Contains("2 kHz apart"));
}

TEST_CASE("with no keys, the receiver's own settings are shown and left alone") {
  TaskBench bench{"Sensors.ThelmaHydrophone"};
  bench.advance(20s);
  CHECK(bench.deck().hydrophone.settings().at("LM") == "01");
  CHECK_THAT(bench.last<imc::EntityState>().description, Contains("at 69 kHz for R64K, R01M, S256, S64K"));
}

TEST_CASE("the compass is found at any baud rate, and gives five fixes a second") {
  const int baud = GENERATE(4800, 9600, 19200, 38400, 57600);
  CAPTURE(baud);
  Otter otter{{{"[Simulators.GPS] Baud Rate", std::to_string(baud)}}};
  otter.sail(20s);
  otter.clear();
  otter.sail(10s);
  INFO(otter.log_book());
  CHECK(otter.count<imc::GpsFix>() == 50);
  CHECK(otter.count<imc::EulerAngles>() == 50);
  CHECK(otter.health("GPS") == Health::normal);
  CHECK(otter.deck().gnss.baud == (baud < 19200 ? 115200 : baud));
}

TEST_CASE("a rate that gives only garbled bytes is left before its time-out") {
  Otter otter{{{"[Simulators.GPS] Baud Rate", "19200"}}};
  CHECK(otter.count<imc::GpsFix>() >= 10);
}

TEST_CASE("a compass that changes its rate is found again, and one that was only silent is heard at once") {
  Otter otter;
  otter.deck().set_fault("gnss", world::Fault::silent);
  otter.sail(20s);
  otter.deck().set_fault("gnss", world::Fault::none);
  otter.sail(1s);
  CHECK(otter.health("GPS") == Health::normal);
  otter.deck().gnss.baud = 19200;
  otter.sail(70s);
  CHECK(said_by(otter, "GPS") == "found at 19200 baud, not at 115200");
}

TEST_CASE("a compass whose week has rolled over gives the right date, and sets a clock to it") {
  Otter otter{{{"[Simulators.GPS] Week Rollover", "true"}}};
  const double right_s = otter.clock().wall_time_s() + 40;
  otter.deck().computer.step_clock(GENERATE(0.0, -1e9));
  otter.sail(40s);
  CHECK(otter.clock().wall_time_s() - right_s == Approx(0).margin(1e-3));
  CHECK(otter.last<imc::GpsFix>().utc_year == 2026);
  CHECK_THAT(otter.log_book(), Contains("rollover"));
}

TEST_CASE("a clock is not set back to an old date from any other driver") {
  TaskBench bench{"Monitors.Clock", {{"GPS Entity Label", "Bench"}}};
  const double right_s = bench.clock().wall_time_s() + 30;
  for (int second = 0; second < 30; ++second) {
    const CalendarTime old = to_calendar(bench.clock().wall_time_s() - 1024.0 * 7 * 86400);
    bench.publish(imc::GpsFix{.validity = 0xFF,
                              .utc_year = static_cast<std::uint16_t>(old.year),
                              .utc_month = static_cast<std::uint8_t>(old.month),
                              .utc_day = static_cast<std::uint8_t>(old.day),
                              .utc_time = static_cast<float>(old.second_of_day)});
    bench.advance(1s);
  }
  CHECK(bench.clock().wall_time_s() - right_s == Approx(0).margin(1e-3));
  CHECK(bench.health() == Health::normal);
}

TEST_CASE("a cheap camera's pictures are shown, and broken ones are refused") {
  TaskBench bench{"Sensors.Camera", {{"Cameras", "bow:/dev/mjpeg"}, {"Selected", "bow"}}};
  bench.advance(3s);
  CHECK(bench.count<imc::CompressedImage>() > 0);
  CHECK(bench.health() == Health::normal);

  const auto boat = std::make_shared<world::Boat>([] { return world::Boat::Time{}; });
  const Picture cheap = world::SimulatedCameras{boat}.open("mjpeg", 160, 120)->grab();
  Picture clean = cheap;
  clean.bytes.erase(clean.bytes.begin() + 20, clean.bytes.begin() + 23);
  CHECK(devices::JpegFitter{}.fit(cheap, 1 << 20) == devices::JpegFitter{}.fit(clean, 1 << 20));

  for (Picture broken : {cheap, clean}) {
    // The frame's first component names a table that there is not, which shows only after the header.
    const Bytes frame_marker{0xFF, 0xC0};
    std::ranges::search(broken.bytes, frame_marker).begin()[12] = 3;
    CHECK_THROWS_WITH(devices::JpegFitter{}.fit(broken, 2000), Contains("damaged"));
    broken.bytes.resize(100);
    CHECK_THROWS_WITH(devices::JpegFitter{}.fit(broken, 2000), Contains("damaged"));
  }
}
