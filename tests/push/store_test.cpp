#include <catch2/catch.hpp>
#include <unistd.h>

#include "base/text_file.hpp"
#include "platform/arming_lock.hpp"
#include "platform/folder_lock.hpp"
#include "push/computer.hpp"
#include "push/db_snapshots.hpp"
#include "push/folders.hpp"
#include "push/service.hpp"
#include "push/setup_store.hpp"
#include "storage/scratch_folder.hpp"
#include "support/fleet_folder.hpp"

using namespace lutra;
using namespace lutra::push;

namespace {

struct StoreBench {
  storage::ScratchFolder disk;
  std::filesystem::path conf = disk.write("service.conf", "# Mine\nCONFIG=vessel\nPROFILES=Hardware\nFLAGS=-m");
  SetUpStore store{disk / "setups", conf, getegid()};

  SetUp send(const std::string& configuration) const {
    disk.write("out/vessel.ini", configuration);
    disk.write("out/files/blå fjord.chart", std::string(1 << 20, 'c'));
    const SetUp wanted{0, "otter", "vessel.ini", "Hardware", list_files(disk / "out")};
    store.open_incoming(geteuid());
    for (const std::string& path : files_to_send(store.current().files, wanted.files))
      disk.write("setups/incoming/" + path, read_file(disk / "out" / path));
    return wanted;
  }

  void push(const std::string& configuration) const {
    SetUp wanted = send(configuration);
    wanted.number = store.assemble(wanted);
    store.remember_current_in(wanted.number);
    store.choose(store.find(wanted));
  }
};

}  // namespace

TEST_CASE("a computer can go back three pushes, and keeps one copy of its chart") {
  const StoreBench bench;
  for (const char* text : {"1", "2", "3", "4", "5"}) {
    bench.push(text);
    bench.store.tidy();
  }
  CHECK(hard_link_count(bench.disk / "setups/5/otter/files/blå fjord.chart") == 4);
  Names texts;
  while (const auto previous = bench.store.previous()) {
    bench.store.choose(*previous);
    bench.store.tidy();
    texts.push_back(read_file(bench.store.current().config));
  }
  CHECK(texts == Names{"4", "3", "2"});
  CHECK(entries_of(bench.disk / "setups").size() == 1);
}

TEST_CASE("a switch changes only the service's choice, and can be taken back to the byte") {
  const StoreBench bench;
  const std::string before = read_file(bench.conf);
  bench.push("1");
  CHECK(read_file(bench.conf) ==
        fmt::format("# Mine\nCONFIG={}/setups/1/otter/vessel.ini\nPROFILES=Hardware\nFLAGS=-m\n",
                    bench.disk.path().string()));
  CHECK(bench.store.previous()->config == "vessel");
  bench.store.undo_choice();
  CHECK(read_file(bench.conf) == before);
  CHECK(with_choice("# CONFIG=x\n", "/a b.ini", "A,B") == "# CONFIG=x\nCONFIG=\"/a b.ini\"\nPROFILES=A,B\n");
}

TEST_CASE("files that did not come as they were sent make no set-up") {
  const StoreBench bench;
  bench.push("1");
  const SetUp wanted = bench.send("22");
  const auto file = bench.disk / "setups/incoming/vessel.ini";
  SECTION("cut short") { resize_file(file, 1); }
  SECTION("missing") { remove(file); }
  SECTION("a link") {
    remove(file);
    create_symlink(bench.disk / "out/vessel.ini", file);
  }
  CHECK_THROWS_WITH(bench.store.assemble(wanted), Catch::Contains("vessel.ini"));
  CHECK(entries_of(bench.disk / "setups").size() == 1);
  CHECK(read_file(bench.store.current().config) == "1");
}

TEST_CASE("going back restores the settings in db, and no record") {
  const storage::ScratchFolder db;
  const Names settings{"Plan.db", "Plan.db-wal", "otter-saved.ini", "OperationalLimits.lsf", "Lab/own.txt"};
  const Names records{"Link.db",   "Link.db-wal", "Link.db.damaged-1", "InfluxDB.db", "Console.db-journal",
                      "Users.txt", "keys/a.key",  "Census.lsf",        "Home",        "Zones.ini"};
  const auto write_all = [&](const char* text) {
    for (const Names& names : {settings, records}) {
      for (const std::string& name : names) db.write("otter/" + name, text);
    }
  };
  const DbSnapshots snapshots{db.path()};
  write_all("then");
  db.write("otter/Armed", "then");
  snapshots.take(7);
  CHECK(snapshots.changes(snapshots.before(7)).empty());
  write_all("now");
  remove(db / "otter/Armed");
  db.write("otter/LinkRules.txt", "now");
  CHECK(snapshots.changes(snapshots.before(7)) == Names{"otter/Lab", "otter/LinkRules.txt",
                                                        "otter/OperationalLimits.lsf", "otter/Plan.db",
                                                        "otter/otter-saved.ini"});

  const auto undone = snapshots.put_back(snapshots.before(7));
  for (const std::string& name : settings) CHECK(read_file(db / "otter" / name) == "then");
  for (const std::string& name : records) CHECK(read_file(db / "otter" / name) == "now");
  CHECK(!exists(db / "otter/Armed"));
  CHECK(!exists(db / "otter/LinkRules.txt"));

  snapshots.put_back(undone);
  for (const std::string& name : settings) CHECK(read_file(db / "otter" / name) == "now");
  CHECK_THROWS_WITH(snapshots.put_back(snapshots.before(8)), Catch::Contains("is gone"));
}

TEST_CASE("of arming and a push, the second is refused") {
  using platform::VesselState;
  const storage::ScratchFolder db;
  CHECK(platform::vessel_state(db.path()) == VesselState::stopped);
  const platform::FolderLock running{db.path()};
  CHECK(platform::vessel_state(db.path()) == VesselState::unknown);
  platform::ArmingLock lock{db.path()};
  {
    const platform::ArmingBar bar{db.path()};
    CHECK(bar.holds());
    CHECK(!lock.take());
    CHECK(!platform::ArmingLock{db.path()}.take());
    CHECK(platform::vessel_state(db.path()) == VesselState::disarmed);
  }
  CHECK(lock.take());
  CHECK(platform::vessel_state(db.path()) == VesselState::armed);
  CHECK(!platform::ArmingBar{db.path()}.holds());
  lock.release();
  CHECK(platform::ArmingBar{db.path()}.holds());
}

TEST_CASE("names and paths of a push stay text") {
  for (const char* good : {"otter", "pi@10.0.0.1", "pi@fe80::1%eth0", "blåbåt.local"}) CHECK_NOTHROW(SshComputer{good});
  for (const char* bad : {"-v", "pi@-v", "a b", "a;b", "$(a)", "a/b", "otter:22", "pi@"})
    CHECK_THROWS_AS(SshComputer{bad}, InputError);

  const auto read = [](const SetUp& wanted) { return read_request(to_line(Request{.wanted = wanted})).wanted; };
  CHECK(read({0, "otter", "a b.ini", "", {{"a b.ini", {}}, {"'$(x)'", {}}}}).files.contains("'$(x)'"));
  CHECK_THROWS_AS(read({0, "otter", "a", "", {{"a", {}}, {"../b", {}}}}), InputError);
  CHECK_THROWS_AS(read({0, "otter", "/a", "", {{"/a", {}}}}), InputError);
  CHECK_THROWS_AS(read({0, "..", "", ""}), InputError);
  CHECK_THROWS_AS(read({0, "otter", "", "Hardware\nFLAGS=x"}), InputError);
  CHECK_THROWS_WITH(read_request(R"({"version": 2})"), Catch::Contains("releases"));
  CHECK_THROWS_AS(read_reply("Welcome"), InputError);
}

TEST_CASE("a renamed vessel keeps its plans, parameters, users and zones, but not the spool of its old id") {
  const storage::ScratchFolder db;
  for (const std::string name : {"Plan.db", "ola-saved.ini", "Users.txt", "Zones.ini", "Link.db"})
    db.write("ola/" + name, name);
  db.write("kari/Zones.ini", "its own");
  DbSnapshots{db.path()}.hand_over("ola", "kari");
  CHECK(read_file(db / "kari/Plan.db") == "Plan.db");
  CHECK(read_file(db / "kari/kari-saved.ini") == "ola-saved.ini");
  CHECK(read_file(db / "kari/Users.txt") == "Users.txt");
  CHECK(read_file(db / "kari/Zones.ini") == "its own");
  CHECK_FALSE(exists(db / "kari/Link.db"));
  CHECK(exists(db / "ola/Link.db"));
}

TEST_CASE("stored set-ups keep their time, and the keys that are locked out") {
  const StoreBench bench;
  copy(test::search_path().checkout() / "tests/stored/setups-1", bench.disk / "setups",
       std::filesystem::copy_options::recursive);
  bench.store.choose({.config = bench.disk / "setups/2/otter/vessel.ini"});
  CHECK(bench.store.current().pushed_at == "2026-06-01T10:00:00.000Z");
  bench.store.lock_out({"0b", std::string(64, 'a')});
  bench.push("3");
  bench.store.tidy();
  CHECK(bench.store.locked_out() == Names{std::string(64, 'a'), "0b"});
}
