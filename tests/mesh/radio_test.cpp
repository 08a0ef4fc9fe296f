#include <catch2/catch.hpp>

#include "base/error.hpp"
#include "devices/nrf24.hpp"
#include "world/emulators/nrf24_chip.hpp"

using namespace lutra;

namespace {

struct Sky {
  world::Scheduler clock{0};
  std::shared_ptr<world::Air> air = std::make_shared<world::Air>(world::Air::Settings{}, Random{1});
};

// The driver before the emulated chip.
struct Unit {
  Unit(Sky& sky, std::uint16_t address, double east_m)
      : radio{sky.clock},
        chip{sky.clock, radio},
        driver{
            {[this](ByteView out) { return chip.transfer(out); }, [this](bool is_high) { chip.set_enable(is_high); }},
            {address}} {
    radio.join(sky.air);
    radio.place_m = {0, east_m};
    chip.reset();
    driver.configure();
    sky.clock.run_for(devices::Nrf24::power_up_time);
    driver.listen();
    sky.clock.run_for(1ms);
  }

  devices::Nrf24::Outcome outcome() { return driver.poll().outcome.value_or(devices::Nrf24::Outcome{false, -1}); }

  world::Transceiver radio;
  world::Nrf24Chip chip;
  devices::Nrf24 driver;
};

}  // namespace

TEST_CASE("the nRF24's driver and the air") {
  Sky sky;
  Unit left{sky, 1, 0};
  Unit middle{sky, 0x0101, 100};
  Unit right{sky, 3, 200};
  const Bytes full(32, 0xAB);

  SECTION("a full frame and its acknowledgement take their time on air") {
    left.driver.send(0x0101, full, 2);
    // Two turns of 130 µs, 321 bits and 65 bits, at 4 µs each.
    sky.clock.run_for(1800us);
    CHECK(!left.driver.poll().outcome);
    sky.clock.run_for(10us);
    CHECK(left.outcome().is_acknowledged);
    CHECK(middle.driver.poll().frames == std::vector<Bytes>{full});
  }
  SECTION("a broadcast reaches those in range, and others' frames reach nobody else") {
    left.driver.send(devices::Nrf24::everyone, Bytes{7}, 2);
    sky.clock.run_for(5ms);
    CHECK(left.outcome().tries == 1);
    CHECK(middle.driver.poll().frames.size() == 1);
    CHECK(right.driver.poll().frames.empty());
    middle.driver.send(3, Bytes{8}, 2);
    sky.clock.run_for(5ms);
    CHECK(left.driver.poll().frames.empty());
    CHECK(right.driver.poll().frames.size() == 1);
  }
  SECTION("two that cannot hear each other collide") {
    for (Unit* unit : {&left, &right}) unit->driver.send(0x0101, full, 2);
    sky.clock.run_for(20ms);
    CHECK(!left.outcome().is_acknowledged);
    CHECK(right.outcome().tries == 3);
    CHECK(middle.driver.poll().frames.empty());
  }
  SECTION("one that sends is deaf") {
    for (Unit* unit : {&left, &middle}) unit->driver.send(devices::Nrf24::everyone, full, 2);
    sky.clock.run_for(5ms);
    CHECK(left.driver.poll().frames.empty());
    CHECK(right.driver.poll().frames.size() == 1);
  }
  SECTION("with its acknowledgements lost, a frame arrives though the sender gives up") {
    sky.air->set_loss(middle.radio, left.radio, 1);
    left.driver.send(0x0101, full, 2);
    sky.clock.run_for(20ms);
    CHECK(!left.outcome().is_acknowledged);
    CHECK(middle.driver.poll().frames.size() == 1);
  }
  SECTION("a chip that nobody reads takes three frames, and one that is switched off none") {
    for (std::uint8_t count = 1; count <= 4; ++count) {
      left.driver.send(0x0101, Bytes{count}, 2);
      sky.clock.run_for(20ms);
      CHECK(left.outcome().is_acknowledged == (count <= 3));
    }
    CHECK(middle.driver.poll().frames.size() == 3);
    middle.radio.is_switched_on = false;
    left.driver.send(0x0101, full, 2);
    sky.clock.run_for(20ms);
    CHECK(!left.outcome().is_acknowledged);
  }
  SECTION("a missing or reset chip is an error") {
    left.chip.reset();
    CHECK_THROWS_WITH(left.driver.check(), Catch::Contains("supply"));
    left.chip.is_present = false;
    CHECK_THROWS_WITH(left.driver.poll(), Catch::Contains("wires"));
    CHECK_THROWS_WITH(left.driver.configure(), Catch::Contains("wires"));
  }
  for (const Unit* unit : {&left, &middle, &right}) CHECK(unit->chip.misuses() == 0);
}
