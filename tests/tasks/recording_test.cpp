#include <catch2/catch.hpp>

#include "base/text_file.hpp"
#include "imc/codec.hpp"
#include "imc/msg/announce.hpp"
#include "imc/msg/cache_control.hpp"
#include "imc/msg/dev_data_binary.hpp"
#include "imc/msg/gps_fix.hpp"
#include "imc/msg/log_book_control.hpp"
#include "imc/msg/logging_control.hpp"
#include "imc/msg/rpm.hpp"
#include "imc/msg/tbr_fish_tag.hpp"
#include "imc/msg/voltage.hpp"
#include "logs/name_book.hpp"
#include "logs/retention.hpp"
#include "logs/summary.hpp"
#include "storage/scratch_folder.hpp"
#include "testing/task_bench.hpp"

using namespace lutra;
using Catch::Contains;
using LogOp = imc::LoggingControl::Op;

namespace {

logs::Summary recorded(TaskBench& bench, const std::string& name = {}) {
  logs::LogReader reader{bench.data_folder() / "log/bench" / name};
  return logs::summarise(reader);
}

void publish_voltages(TaskBench& bench, int count) {
  for (; count > 0; --count) {
    bench.publish(imc::Voltage{});
    bench.advance(100ms);
  }
}

}  // namespace

TEST_CASE("a log has DUNE's layout, and is whole after a stop") {
  const auto [method, file] = GENERATE(
      table<std::string, std::string>({{"gzip", "Data.lsf.gz"}, {"bzip2", "Data.lsf.bz2"}, {"none", "Data.lsf"}}));
  TaskBench bench{"Transports.Logging", {{"LSF Compression Method", method}}};
  bench.publish(imc::LogBookEntry{.context = "Test", .text = "a line"});
  bench.receive(imc::Opaque{2999}, 0x2811, imc::no_system);
  publish_voltages(bench, 3);
  bench.stop();

  const auto folder = bench.data_folder() / "log/bench/20260601/100000";
  logs::LogReader reader{folder / file};
  CHECK(imc::decode(reader.next().value()).body.as<imc::LoggingControl>()->op == LogOp::started);
  auto types = logs::summarise(reader).types;
  CHECK(std::tuple{types["Voltage"], types["#2999"], types["LoggingControl"], types["EntityInfo"]} ==
        std::tuple{3, 1, 1, 1});
  CHECK(logs::read_packed_text(folder / "IMC.xml.gz") == imc::built_in_xml());
  CHECK_THAT(read_file(folder / "Config.ini"), Contains("LSF Compression Method = " + method));
  CHECK_THAT(read_file(folder / "Output.txt"), Contains("[Test] a line\n"));
}

TEST_CASE("a power cut loses at most the flush interval") {
  const int count = GENERATE(range(100, 150, 7));
  TaskBench bench{"Transports.Logging", {{"Flush Interval", "5"}}};
  publish_voltages(bench, count);
  bench.cut_power();
  const logs::Summary summary = recorded(bench);
  CHECK(summary.types.at("Voltage") >= static_cast<std::uint64_t>(count - 50));
  CHECK(summary.damaged_bytes == 0);
}

TEST_CASE("logs are started, named and stopped by a console, and their types chosen") {
  TaskBench bench{"Transports.Logging", {{"Transports", "Voltage"}}};
  publish_voltages(bench, 20);
  bench.receive(imc::LoggingControl{LogOp::request_start, "first dive"});
  CHECK(bench.all<imc::LoggingControl>().at(1).op == LogOp::stopped);
  bench.receive(imc::LoggingControl{LogOp::request_current_name});
  CHECK(bench.last<imc::LoggingControl>().name == "20260601/100002_first_dive");
  bench.publish(imc::Rpm{});
  publish_voltages(bench, 2);
  bench.set("Transports", "Rpm");
  bench.publish(imc::Rpm{});
  publish_voltages(bench, 2);
  bench.receive(imc::LoggingControl{LogOp::request_stop});
  bench.publish(imc::Rpm{});
  bench.stop();
  CHECK(recorded(bench, "20260601/100000").types.at("Voltage") == 20);
  CHECK(recorded(bench, "20260601/100002_first_dive").types.at("Voltage") == 2);
  CHECK(recorded(bench).types.at("Rpm") == 1);
}

TEST_CASE("each log names the peers whose messages it holds, and so do the detections that outlive it") {
  const storage::ScratchFolder folder;
  TaskBench bench{folder.write("bench.ini",
                               "[General]\nVehicle = bench\n[IMC Addresses]\nbench = 0x2810\nsecond = 0x2811\n"
                               "third = 0x2812\n[Transports.Logging]\nEnabled = Always\n"),
                  {"Simulation"},
                  {}};
  const auto hear_peers = [&] {
    bench.receive(imc::Announce{.sys_name = "third"}, 0x2812, imc::no_system);
    for (const imc::SystemId peer : {0x2811, 0x2811, 0x2812, 0x4001}) {
      bench.receive(imc::TBRFishTag{.trans_id = 200}, peer, imc::no_system);
      bench.advance(6s);
    }
  };
  const auto names_in = [&](const std::string& name) {
    logs::NameBook names;
    for (logs::LogReader reader{bench.data_folder() / "log/bench" / name}; const auto frame = reader.next();)
      names.learn(*frame);
    return Names{names.system(0x2811), names.system(0x2812), names.system(0x4001)};
  };
  hear_peers();
  bench.receive(imc::LoggingControl{LogOp::request_start});
  hear_peers();
  bench.stop();

  const Names expected{"second", "third", "0x4001"};
  CHECK(names_in("20260601/100000") == expected);
  CHECK(names_in("20260601/100024") == expected);
  CHECK(recorded(bench, "20260601/100024").types.at("Announce") == 2);
  CHECK(logs::delete_oldest(bench.data_folder() / "log/bench", 0, "20260601/100024").size() == 1);
  CHECK(names_in("20260601/000000_detections") == expected);
}

TEST_CASE("a log that has grown is followed by another, with nothing lost between") {
  TaskBench bench{"Transports.Logging",
                  {{"LSF Volume Size", "0.1"}, {"LSF Compression Method", "none"}, {"Flush Interval", "1"}}};
  for (int i = 0; i < 100; ++i) {
    bench.publish(imc::DevDataBinary{Bytes(5000)});
    bench.advance(250ms);
  }
  bench.stop();
  CHECK(recorded(bench).types.at("DevDataBinary") == 100);
  CHECK(logs::LogReader{bench.data_folder() / "log"}.files().size() == 5);
}

TEST_CASE("a disk that fills gives a warning first, and never an error") {
  TaskBench bench{"Transports.Logging"};
  bench.host().disk.free_bytes = 100 << 20;
  publish_voltages(bench, 60);
  CHECK(bench.last<imc::EntityState>().description == "only 100 MiB of disk are left");
  bench.host().disk.free_bytes = 1 << 20;
  publish_voltages(bench, 200);
  CHECK(bench.last<imc::EntityState>().description == "not writing: the disk is full");
  CHECK(recorded(bench).types.at("Voltage") < 60);
  for (const imc::EntityState& state : bench.all<imc::EntityState>()) CHECK(state.state <= Health::fault);
  bench.host().disk.free_bytes = 1 << 30;
  bench.advance(6s);
  CHECK(recorded(bench).types.at("Voltage") == 260);
  CHECK(bench.health() == Health::normal);
}

TEST_CASE("the log book keeps the newest lines, and trouble apart") {
  using Command = imc::LogBookControl::Command;
  TaskBench bench{"Transports.LogBook"};
  bench.publish(imc::LogBookEntry{LogLevel::error, 0, "", "old trouble"});
  for (int i = 1; i <= 200; ++i) bench.publish(imc::LogBookEntry{.htime = static_cast<double>(i)});
  const auto ask = [&](Command command, double since_s) {
    bench.receive(imc::LogBookControl{command, since_s});
    return bench.last<imc::LogBookControl>().msg;
  };
  CHECK(ask(Command::get, -1).size() == 128);
  CHECK(ask(Command::get, 190.5).size() == 10);
  CHECK(ask(Command::get, -1).front().as<imc::LogBookEntry>()->htime == 200);
  CHECK(ask(Command::get_err, -1).size() == 1);
  for (int i = 0; i < 128; ++i) bench.publish(imc::LogBookEntry{.text = std::string(1000, 'x')});
  ask(Command::get, -1);
  CHECK_NOTHROW(imc::encode(bench.last_message(imc::LogBookControl::message_type)));
  ask(Command::clear, 0);
  CHECK(ask(Command::get_err, -1).empty());
}

TEST_CASE("the cache gives its messages back after a power cut, in the set order") {
  using CacheOp = imc::CacheControl::Op;
  TaskBench bench{"Transports.Cache", {{"Loading Order", "GpsFix"}}};
  for (const imc::Any& body : std::vector<imc::Any>{imc::Voltage{1}, imc::Voltage{2}, imc::GpsFix{}})
    bench.publish(imc::CacheControl{CacheOp::store, "", body});
  bench.receive(imc::CacheControl{CacheOp::store, "", imc::Rpm{}});
  bench.publish(imc::CacheControl{CacheOp::copy, "../../stolen"});
  bench.publish(imc::CacheControl{CacheOp::copy, "snapshot.lsf"});
  bench.advance(2s);
  CHECK(bench.all<imc::CacheControl>().size() == 1);
  CHECK(recorded(bench, "snapshot.lsf").messages == 2);

  bench.cut_power();
  bench.clear();
  bench.advance(100ms);
  REQUIRE(bench.messages().size() == 2);
  CHECK(bench.messages()[0].body.name() == "GpsFix");
  CHECK(bench.last<imc::Voltage>().value == 2);
  bench.publish(imc::CacheControl{CacheOp::clear});
  bench.restart();
  bench.advance(100ms);
  CHECK(bench.count<imc::Voltage>() == 1);
}
