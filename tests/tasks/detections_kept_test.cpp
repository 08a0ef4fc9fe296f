#include "imc/codec.hpp"
#include "imc/msg/logging_control.hpp"
#include "imc/msg/tbr_fish_tag.hpp"
#include "link/spooler.hpp"
#include "logs/log_reader.hpp"
#include "runtime/detection_recorder.hpp"
#include "storage/file.hpp"
#include "support/otter.hpp"
#include "tracking/records.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;
using Order = TaskBoard::Order;
using Tags = std::vector<std::uint32_t>;

namespace {

void reach_port(TaskBench& bench, std::uint32_t tag) {
  const auto second = static_cast<std::int64_t>(bench.clock().wall_time_s()) - 3;
  bench.deck().hydrophone.say(fmt::format("$1000042,{},615,S256,{},3,24,69,11\r", second, tag));
}

// Sorted, with each as often as it is there.
Tags tags_on_disk(TaskBench& bench) {
  Tags tags;
  logs::LogReader reader{bench.data_folder() / "log"};
  while (const auto frame = reader.next()) {
    if (frame->id == imc::TBRFishTag::message_id)
      tags.push_back(imc::decode(*frame).body.as<imc::TBRFishTag>()->trans_id);
  }
  std::ranges::sort(tags);
  return tags;
}

bool has_spare_log(TaskBench& bench) {
  return std::ranges::any_of(logs::LogReader{bench.data_folder() / "log"}.files(),
                             [](const auto& file) { return file.parent_path().string().ends_with("_detections"); });
}

// Five reach the port, and the power goes just under a second after the last.
Tags tags_after_a_cut(TaskBench& bench) {
  for (std::uint32_t tag = 1; tag <= 5; ++tag) {
    bench.advance(230ms);
    reach_port(bench, tag);
  }
  bench.advance(950ms);
  bench.cut_power();
  return tags_on_disk(bench);
}

const Tags all_five{1, 2, 3, 4, 5};

}  // namespace

TEST_CASE("a detection is in the log within a second, whichever types it is to record", "[kept]") {
  Otter otter{
      {{"[Transports.Logging] Transports", GENERATE("", "Voltage")}, {"[Transports.Logging] Flush Interval", "600"}}};
  CHECK(tags_after_a_cut(otter) == all_five);
  CHECK_FALSE(has_spare_log(otter));
}

TEST_CASE("NTNU's files keep each detection too", "[kept][.data]") {
  const auto file = GENERATE("2020/etc/ntnu-otter-04.ini", "2024/etc/ntnu-otter-01.ini");
  const storage::ScratchFolder folder;
  world::Scheduler scheduler{1'780'308'000};
  world::VirtualLan lan{scheduler};
  const world::VirtualComputer::Setup setup{.network = lan.add_host(), .hardware = {scheduler, Random{2}}};
  const VesselInfo info = load_vessel({.config_file = public_data() / "otter-config" / file,
                                       .profiles = {"Hardware"},
                                       .log_root = folder / "log",
                                       .db_root = folder / "db",
                                       .is_confined = true});
  {
    world::VirtualComputer computer{scheduler, info, setup};
    computer.vessel.start();
    scheduler.run_for(20s);
    setup.hardware.deck->hydrophone.say("$1000042,1780308017,615,S256,200,3,24,69,11\r");
    scheduler.run_for(950ms);
  }
  CHECK(tracking::read_logs({folder / "log"}, {}).detections.tags == Names{"S256-200"});
}

TEST_CASE("detections are kept from the first moment of a boot", "[kept]") {
  Otter otter;
  otter.cut_power();
  reach_port(otter, 9);
  CHECK(tags_after_a_cut(otter) == Tags{1, 2, 3, 4, 5, 9});
}

TEST_CASE("detections are kept once across changes of log, and while it is stopped", "[kept]") {
  using Op = imc::LoggingControl::Op;
  Otter otter;
  Tags sent;
  for (const Op op : {Op::request_start, Op::request_start, Op::request_stop, Op::request_start, Op::request_stop}) {
    for (int i = 0; i < 6; ++i) {
      reach_port(otter, sent.emplace_back(sent.size() + 1));
      if (i == 2) otter.publish(imc::LoggingControl{op, "plan"});
      otter.advance(i == 5 ? 950ms : 7ms);
    }
    CHECK(tags_on_disk(otter) == sent);
  }
}

TEST_CASE("detections are kept while the logger or the driver is down", "[kept]") {
  const std::string task = GENERATE("Logger", "Hydrophone");
  const std::string fate = GENERATE("hangs", "stops", "restarts");
  CAPTURE(task, fate);
  Otter otter;
  otter.advance(300ms);
  if (fate == "hangs") otter.clock().hang(task, 60s);
  if (fate != "hangs") otter.vessel().board().order(task, fate == "stops" ? Order::stop : Order::restart, "a test");
  reach_port(otter, 9);
  CHECK(tags_after_a_cut(otter) == Tags{1, 2, 3, 4, 5, 9});
}

TEST_CASE("a slow driver and a hung logger together still leave time for the disk", "[kept]") {
  Otter otter;
  otter.clock().hang("Logger", 60s);
  otter.clock().hang("Hydrophone", DetectionRecorder::patience - 1ms);
  reach_port(otter, 9);
  otter.advance(950ms);
  CHECK(tags_on_disk(otter) == Tags{9});
}

TEST_CASE("a logger that comes back does not write what the spare log has", "[kept]") {
  Otter otter;
  otter.clock().hang("Logger", 3s);
  reach_port(otter, 1);
  otter.advance(2800ms);
  reach_port(otter, 2);
  otter.advance(2s);
  otter.stop();
  CHECK(tags_on_disk(otter) == Tags{1, 2});
  CHECK_THAT(otter.log_book(), Contains("detections that miss the log go to ntnu-otter-01/20260601/100004_detections"));
}

TEST_CASE("a driver that comes back publishes what it missed, and a track takes the copy with the position", "[kept]") {
  Otter otter;
  otter.sail(30s);
  const bool hangs = GENERATE(true, false);
  if (hangs) otter.clock().hang("Hydrophone", 2s);
  if (!hangs) otter.vessel().board().order("Hydrophone", Order::stop, "a test");
  otter.advance(100ms);
  reach_port(otter, 1);
  otter.advance(1s);
  if (!hangs) otter.vessel().board().order("Hydrophone", Order::start, "a test");
  otter.advance(2s);
  CHECK(otter.count<imc::TBRFishTag>() == 1);
  const auto heard = tracking::read_logs({otter.data_folder() / "log"}, {}).detections.rows;
  REQUIRE(heard.size() == 1);
  CHECK((heard[0].is_placed() ? heard[0].north : 0) == degrees(otter.last<imc::TBRFishTag>().lat));
  if (hangs) CHECK(heard[0].is_placed());
}

TEST_CASE("a driver that stays stopped frees its port", "[kept]") {
  Otter otter;
  otter.vessel().board().order("Hydrophone", Order::stop, "a test");
  otter.sail(85s);
  reach_port(otter, 1);
  otter.sail(10s);
  reach_port(otter, 2);
  otter.sail(2s);
  CHECK(tags_on_disk(otter) == Tags{1});
}

TEST_CASE("detections may use the disk's reserve", "[kept]") {
  Otter otter;
  otter.host().disk.free_bytes = 1 << 20;
  CHECK(tags_after_a_cut(otter) == all_five);
}

TEST_CASE("detections wait for a disk that cannot be written, also through a restart of the logger", "[kept]") {
  TaskBench bench{"Transports.Logging"};
  bench.advance(1s);
  const auto logs = bench.data_folder() / "log";
  std::filesystem::remove_all(logs);
  storage::File{logs, storage::File::Mode::replace}.sync();
  bench.publish(imc::TBRFishTag{.trans_id = 1});
  bench.advance(1s);
  bool is_written = false;
  DetectionRecorder& keeper = bench.vessel().tasks().front()->ports().get<DetectionRecorder>();
  keeper.when_written(bench.callback<>([&] { is_written = true; }));
  bench.vessel().board().order("Transports.Logging", Order::restart, "a test");
  bench.advance(20s);
  CHECK_FALSE(is_written);
  CHECK_THAT(bench.log_book(), Contains("detections wait in memory"));
  std::filesystem::remove(logs);
  bench.advance(6s);
  CHECK(is_written);
  CHECK(tags_on_disk(bench) == Tags{1});
}

TEST_CASE("an orderly stop writes the detections that a hung logger has left", "[kept]") {
  Otter otter;
  otter.clock().hang("Logger", 60s);
  reach_port(otter, 1);
  otter.advance(10ms);
  otter.stop();
  CHECK(tags_on_disk(otter) == Tags{1});
}

TEST_CASE("a boat that hears nothing writes its log only at the flush interval", "[kept]") {
  Otter otter;
  const auto file = logs::LogReader{otter.data_folder() / "log"}.files().at(0);
  std::set<std::uintmax_t> sizes;
  for (int i = 0; i < 900; ++i) {
    otter.advance(100ms);
    sizes.insert(std::filesystem::file_size(file));
  }
  CHECK(sizes.size() == 21);
  CHECK_FALSE(has_spare_log(otter));
}

TEST_CASE("what a station has acknowledged stays in its spool until it is in a log", "[kept]") {
  const storage::ScratchFolder folder;
  const bool is_logged = GENERATE(false, true);
  link::Spool spool{folder / "Link.db", 100, 1};
  link::Spooler spooler{{[](auto&&...) {}, [](auto&&...) {}}};
  const auto work = [&] {
    while (const auto next = spooler.next_work({})) spooler.finish(spool.carry_out(*next), {});
  };
  spooler.take_in(2, {{1, 2}, imc::TBRFishTag{}}, {});
  work();
  REQUIRE(spooler.await_logging());
  if (is_logged) spooler.finish_logging();
  work();
  CHECK(link::Spool{folder / "Link.db", 100, 1}.carry_out({}).unpublished.size() == (is_logged ? 0 : 1));
}
