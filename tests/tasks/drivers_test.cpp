#include "imc/msg/ais_info.hpp"
#include "imc/msg/clock_quality.hpp"
#include "imc/msg/distance.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/euler_angles.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/power_channel_control.hpp"
#include "imc/msg/power_operation.hpp"
#include "imc/msg/restart_system.hpp"
#include "imc/msg/set_thruster_actuation.hpp"
#include "imc/msg/sound_speed.hpp"
#include "imc/msg/tbr_fish_tag.hpp"
#include "imc/msg/tbr_timing.hpp"
#include "imc/msg/temperature.hpp"
#include "support/otter.hpp"

using namespace lutra;
using test::Otter;
using world::Fault;

namespace {

// Sends a ping, and returns how far its stamp is from the truth.
double stamp_error_ms(TaskBench& bench) {
  double error_ms = HUGE_VAL;
  bench.deck().hydrophone.on_delivered = [&](const world::Hydrophone::Delivered& detection) {
    error_ms = std::abs(static_cast<double>(detection.stamp_ms) - 1000 * detection.true_time_s);
  };
  bench.deck().hydrophone.hear_ping({200, 7});
  bench.advance(4s);
  bench.deck().hydrophone.on_delivered = {};
  return error_ms;
}

}  // namespace

TEST_CASE("thrust that is not renewed expires") {
  TaskBench bench{"Actuators.Torqeedo", {{"Power Channel H_MOT0 - State", "1"}}};
  bench.advance(1s);
  bench.publish(imc::SetThrusterActuation{0, 1});
  bench.advance(400ms);
  CHECK(bench.boat().truth().rpm[0] > 100);
  bench.advance(2s);
  CHECK(bench.boat().truth().rpm[0] < 1);
}

TEST_CASE("the motor driver names each fault of the bus, and recovers") {
  const auto [fault, words] = GENERATE(table<Fault, std::string>(
      {{Fault::silent, "is silent"}, {Fault::garbled, "bus-off"}, {Fault::unplugged, "is the cable in"}}));
  TaskBench bench{"Actuators.Torqeedo"};
  bench.advance(2s);
  bench.deck().set_fault("torqeedo", fault);
  bench.advance(10s);
  CHECK(bench.health() == Health::error);
  std::string said;
  for (const auto& state : bench.all<imc::EntityState>()) said += state.description + '\n';
  CHECK_THAT(said, Catch::Contains(words));
  bench.deck().set_fault("torqeedo", Fault::none);
  bench.advance(3s);
  CHECK(bench.health() == Health::normal);
}

TEST_CASE("power channels are switched by either addressing, also after the board restarts, but H_5V never off") {
  const auto [scheme, channel_12v1, rail_5v, channel_5v] =
      GENERATE(table<std::string, unsigned, std::size_t, unsigned>({{"NTNU", 1, 3, 5}, {"LSTS", 0, 4, 0}}));
  TaskBench bench{"Actuators.Torqeedo",
                  {{"Power Channel Addressing", scheme},
                   {"Power Channel H_12V1 - Name", "Camera"},
                   {"Power Channel H_5V - Name", "Hydrophone"},
                   {"Power Channel H_5V - State", "1"}}};
  using Op = imc::PowerChannelControl::Op;
  bench.advance(5s);
  bench.receive(imc::PowerChannelControl{"Camera", Op::turn_on});
  bench.deck().torqeedo.reset();
  bench.advance(3s);
  CHECK(bench.deck().torqeedo.is_on(3, channel_12v1));
  for (const Op operation : {Op::turn_off, Op::toggle, Op::restart}) {
    bench.receive(imc::PowerChannelControl{"Hydrophone", operation});
    bench.advance(100ms);
    CHECK(bench.deck().torqeedo.is_on(rail_5v, channel_5v));
  }
  CHECK_THROWS_AS((TaskBench{"Actuators.Torqeedo", {{"Power Channel H_5V - State", "0"}}}), InputError);
}

TEST_CASE("each hydrophone firmware is set up, and its clock set with or without the pulse") {
  const std::string firmware = GENERATE("1.0.1", "1.0.2", "1.0.6");
  const std::string uses_pps = GENERATE("true", "false");
  CAPTURE(firmware, uses_pps);
  Otter otter{{{"[Sensors.ThelmaHydrophone] Use PPS", uses_pps}, {"[Sensors.ThelmaHydrophone] Sync Period", "10"}}};
  otter.deck().hydrophone.firmware = firmware;
  otter.sail(63s);
  INFO(otter.log_book());
  CHECK(otter.deck().hydrophone.settings().at("LM") == "08");
  CHECK_FALSE(otter.deck().hydrophone.is_in_command_mode());
  CHECK(stamp_error_ms(otter) <= 1.5);
  CHECK(otter.last<imc::TBRFishTag>().trans_data == 7);
  CHECK(otter.last<imc::TBRTiming>().trusted == imc::Boolean::true_);
}

TEST_CASE("no wrong stamp is trusted when another program steps the clock, at any moment between two settings") {
  const std::string uses_pps = GENERATE("true", "false");
  const double step_s = GENERATE(-5.0, -0.02);
  const int phase_s = GENERATE(range(0, 10));
  CAPTURE(uses_pps, step_s, phase_s);
  Otter otter{{{"[Sensors.ThelmaHydrophone] Use PPS", uses_pps}, {"[Sensors.ThelmaHydrophone] Sync Period", "10"}}};
  otter.sail(from_seconds(40.5 + phase_s));
  otter.deck().computer.step_clock(step_s);
  for (int ping = 0; ping < 10; ++ping) {
    const double error_ms = stamp_error_ms(otter);
    if (otter.last<imc::TBRTiming>().trusted == imc::Boolean::true_) CHECK(error_ms <= 1.5);
  }
  CHECK(otter.last<imc::TBRTiming>().trusted == imc::Boolean::true_);
}

TEST_CASE("a step of whole seconds leaves the time unknown while there are pulses but no sentences") {
  Otter otter;
  otter.sail(60s);
  otter.deck().set_fault("gnss", Fault::silent);
  otter.sail(10s);
  REQUIRE(otter.last<imc::ClockQuality>().error_bound < 1e-3);
  otter.deck().computer.step_clock(-5);
  otter.sail(20s);
  CHECK(otter.last<imc::ClockQuality>().source == imc::ClockQuality::Source::none);
  CHECK_THAT(otter.log_book(), Catch::Contains("something else has set the clock back by 5.000 s"));
}

TEST_CASE("a detection is published though initialisation failed and nothing is known of time or place") {
  TaskBench bench{"Sensors.TBR700RT",
                  {{"Initialization String 0 - Command", "XX=1"}, {"Initialization String 0 - Reply", "XX=1"}}};
  bench.advance(45s);
  CHECK_THAT(bench.log_book(), Catch::Contains("initialisation failed"));
  stamp_error_ms(bench);
  CHECK(bench.last<imc::TBRFishTag>().trans_id == 200);
  CHECK(bench.last<imc::TBRTiming>().trusted == imc::Boolean::false_);
}

TEST_CASE("a detection has the place where the sound arrived, not where its sentence was read") {
  Otter otter;
  otter.start({test::go(500, 0, 2)});
  otter.sail(60s);
  // The computer's clock is then wrong, and the receiver's still right.
  if (GENERATE(false, true)) {
    otter.deck().set_fault("pps", Fault::unplugged);
    otter.sail(5s);
    otter.deck().computer.step_clock(5);
    otter.sail(1s);
  }
  const NorthEast arrival_m = otter.true_position_m();
  stamp_error_ms(otter);
  const auto& tag = otter.last<imc::TBRFishTag>();
  CHECK((offset_between(test::home, {tag.lat, tag.lon}) - arrival_m).length() < 1.5);
  CHECK((otter.true_position_m() - arrival_m).length() > 6);
}

TEST_CASE("the speed of sound follows the water's temperature, and no other") {
  TaskBench bench{"Monitors.SpeedOfSoundInWater", {{"Initial Salinity", "35"}}};
  bench.publish_from("Hydrophone", imc::Temperature{10});
  bench.publish_from("CPU", imc::Temperature{30});
  bench.advance(11s);
  CHECK(bench.last<imc::SoundSpeed>().value == Approx(1489.8).margin(0.5));
}

TEST_CASE("the AIS receiver and the echo sounder are heard") {
  Otter otter;
  otter.sail(30s);
  CHECK(otter.last<imc::AisInfo>().mmsi == std::to_string(world::AisReceiver::mmsi));
  CHECK(otter.last<imc::Distance>().value == Approx(25).margin(0.5));
}

TEST_CASE("the compass is read directly or through gpsd, whose own lines do no harm") {
  TaskBench bench{GENERATE("Sensors.GPS", "Sensors.GPSDraw"), {{"Serial Port - Baud Rate", "115200"}}};
  bench.advance(100ms);
  bench.deck().gnss.say("{\"class\":\"VERSION\"}\r\n$HEHDT,4.0,T*2B\r\n");
  bench.advance(100ms);
  CHECK(degrees(bench.last<imc::EulerAngles>().psi) == Approx(4));
  CHECK(bench.health() == Health::normal);
}

TEST_CASE("losing the compass stops the plan and the thrust") {
  Otter otter;
  otter.start({test::go(500, 0, 2)});
  otter.sail(10s);
  const Fault fault = GENERATE(Fault::unplugged, Fault::silent, Fault::garbled);
  CAPTURE(fault);
  otter.deck().set_fault("gnss", fault);
  CHECK(otter.finish(5s) == Otter::Outcome::failure);
  otter.sail(5s);
  CHECK(otter.boat().truth().rpm[0] < 1);
  INFO(otter.log_book());
  CHECK(otter.health("GPS") == Health::error);
}

TEST_CASE("the clock is set from GNSS, or only watched where another program keeps it") {
  const std::string task = GENERATE("Supervisors.ClockPPS", "Monitors.Clock");
  const bool sets = GENERATE(true, false);
  CAPTURE(task, sets);
  Otter otter{{{"[Supervisors.ClockPPS] Enabled", "Never"},
               {fmt::format("[{}] Enabled", task), "Always"},
               {fmt::format("[{}] Entity Label", task), "Clock"},
               {fmt::format("[{}] Set Clock", task), sets ? "true" : "false"}}};
  const double right_s = otter.clock().wall_time_s() + 60;
  otter.deck().computer.step_clock(100.25);
  otter.sail(60s);
  CHECK(otter.clock().wall_time_s() - right_s ==
        Approx(sets ? 0 : 100.25).margin(task == "Monitors.Clock" ? 0.4 : 1e-3));
  CHECK(otter.health("Clock") == (sets ? Health::normal : Health::fault));
}

TEST_CASE("each watchdog is fed while the critical tasks answer, and bites when one hangs") {
  const std::string other = GENERATE("Watchdog", "StratoPIWatchdog");
  Otter otter{{{fmt::format("[Supervisors.{}] Enabled", other), "Never"}}};
  otter.sail(200s);
  CHECK(otter.deck().power_cycles == 0);
  otter.clock().hang("Autopilot", 300s);
  CHECK(otter.advance_until([&] { return otter.deck().power_cycles > 0; }, 200s));
}

TEST_CASE("a clean stop disarms both watchdogs") {
  Otter otter;
  REQUIRE(otter.deck().kernel_watchdog.is_running());
  otter.stop();
  otter.advance(300s);
  CHECK(otter.deck().power_cycles == 0);
}

TEST_CASE("the signal light blinks faster during a plan") {
  Otter otter;
  const auto flashes_in_20_s = [&] {
    int flashes = 0;
    bool was_lit = true;
    for (int step = 0; step < 200; ++step) {
      otter.advance(100ms);
      const bool is_lit = otter.deck().strato_pi.get(world::StratoPi::relay_pin);
      flashes += static_cast<int>(!std::exchange(was_lit, is_lit) && is_lit);
    }
    return flashes;
  };
  otter.sail(10s);
  CHECK(flashes_in_20_s() == Approx(5).margin(1));
  otter.start({test::go(500, 0, 2)});
  otter.sail(5s);
  CHECK(flashes_in_20_s() == Approx(20).margin(1));
}

TEST_CASE("a power-off stops the boat and cuts the motors before the computer goes") {
  Otter otter;
  otter.start({test::go(500, 0, 2)});
  otter.sail(5s);
  otter.receive(imc::PowerOperation{imc::PowerOperation::Op::pwr_down});
  otter.advance(1500ms);
  CHECK_FALSE(otter.deck().torqeedo.is_on(0, 0));
  CHECK(otter.deck().commands.empty());
  otter.advance(2s);
  CHECK(otter.deck().commands == Names{"systemctl --no-block poweroff"});
}

TEST_CASE("an ordered restart stops the thrust, and does not leave the boat adrift whether or not it comes") {
  const bool comes = GENERATE(false, true);
  Otter otter;
  otter.start({test::go(500, 0, 2)});
  otter.sail(20s);
  otter.receive(imc::RestartSystem{imc::RestartSystem::Type::system});
  otter.sail(10s);
  CHECK_FALSE(otter.propellers_turn());
  CHECK(otter.deck().commands == Names{"systemctl --no-block reboot"});
  if (comes) otter.restart();
  otter.sail(60s);
  CHECK(otter.last<imc::HelmState>().rank < imc::HelmRank::failsafe_stop);
}
