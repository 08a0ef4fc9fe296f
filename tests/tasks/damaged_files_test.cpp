#include "base/text_file.hpp"
#include "history/line_spool.hpp"
#include "imc/msg/cache_control.hpp"
#include "imc/msg/entity_parameter.hpp"
#include "imc/msg/entity_parameters.hpp"
#include "imc/msg/query_entity_parameters.hpp"
#include "imc/msg/save_entity_parameters.hpp"
#include "imc/msg/tbr_fish_tag.hpp"
#include "imc/msg/voltage.hpp"
#include "link/spool.hpp"
#include "mission/plan_store.hpp"
#include "storage/file.hpp"
#include "support/otter.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;
namespace fs = std::filesystem;
using DbOp = imc::PlanDB::Op;

namespace {

constexpr std::size_t page_bytes = 4096;

void write(const fs::path& file, std::string_view bytes) {
  storage::make_folders(file.parent_path());
  storage::File{file, storage::File::Mode::replace}.append(as_bytes(bytes));
}

std::string noise(std::size_t count, Random random = Random{7}) {
  std::string bytes(count, 0);
  for (char& byte : bytes) byte = static_cast<char>(random.next());
  return bytes;
}

// Returns what the file then holds.
std::string spoil(const fs::path& file, const std::string& how) {
  std::string bytes = read_file(file);
  if (how == "cut") bytes.resize(bytes.size() * 2 / 3);
  if (how == "zeros") bytes.assign(bytes.size(), 0);
  if (how == "noise") bytes = noise(bytes.size());
  if (how == "page") bytes.replace(bytes.size() / page_bytes * 2 / 3 * page_bytes, page_bytes, noise(page_bytes));
  write(file, bytes);
  return bytes;
}

fs::path aside(const fs::path& file) { return file.string() + ".damaged-1"; }

imc::PlanDB store_plan(mission::PlanStore& store, int number) {
  const std::string name = fmt::format("plan {}", number);
  const auto plan = mission::plan_of(name, std::vector<imc::Any>(8, imc::Goto{}));
  return store.answer({.op = DbOp::set, .plan_id = name, .arg = plan}, {});
}

void store_plans(const fs::path& file, int count) {
  mission::PlanStore store{file};
  for (int number = 0; number < count; ++number) REQUIRE(store_plan(store, number).info == "OK");
}

link::Spool::Work detections(std::uint32_t first, std::uint32_t count) {
  link::Spool::Work work;
  for (std::uint32_t tag = first; tag < first + count; ++tag)
    work.to_send.push_back({2, {{1, 2}, imc::TBRFishTag{.trans_id = tag}}});
  return work;
}

std::string value_of(TaskBench& bench, const std::string& label, const std::string& key) {
  bench.receive(imc::QueryEntityParameters{label});
  for (const imc::Any& item : bench.last<imc::EntityParameters>().params) {
    if (item.as<imc::EntityParameter>()->name == key) return item.as<imc::EntityParameter>()->value;
  }
  return {};
}

}  // namespace

TEST_CASE("a file is set aside with its side files, and overwrites none", "[damage]") {
  const storage::ScratchFolder folder;
  folder.write("a.db.damaged-1", "first");
  folder.write("a.db-wal", "journal");
  CHECK(storage::set_aside(folder.write("a.db", "second")) == folder / "a.db.damaged-2");
  CHECK(read_file(folder / "a.db.damaged-1") == "first");
  CHECK(read_file(folder / "a.db.damaged-2-wal") == "journal");
  CHECK(std::distance(fs::directory_iterator{folder.path()}, {}) == 3);
}

TEST_CASE("damaged plans are set aside at boot and reported for a minute, and the rest are saved", "[damage]") {
  const auto [how, least_saved] =
      GENERATE(table<std::string, int>({{"cut", 15}, {"zeros", 0}, {"noise", 0}, {"page", 34}}));
  CAPTURE(how);
  TaskBench bench{"Plan.DB"};
  const fs::path file = bench.vessel().info().db_folder / "Plan.db";
  store_plans(file, 40);
  const std::string spoiled = spoil(file, how);
  CHECK(storage::find_damage(file));
  bench.cut_power();
  bench.advance(2s);
  CHECK_THAT(bench.log_book(), Contains("Plan.db is damaged") && Contains("set aside as Plan.db.damaged-1"));
  CHECK(bench.health() == Health::fault);
  CHECK((read_file(aside(file)) == spoiled));

  const auto saved = mission::read_stored_plans(file, "").size();
  CHECK(std::cmp_greater_equal(saved, least_saved));
  bench.receive(imc::PlanDB{.op = DbOp::set, .plan_id = "new", .arg = mission::plan_of("new", {imc::Goto{}})});
  bench.advance(60s);
  CHECK(mission::read_stored_plans(file, "").size() == saved + 1);
  CHECK(bench.health() == Health::normal);
}

TEST_CASE("whatever page of Plan.db is spoiled, the next plan is taken", "[damage]") {
  const storage::ScratchFolder folder;
  store_plans(folder / "whole.db", 12);
  const std::string whole = read_file(folder / "whole.db");
  for (std::size_t at = 0; at < whole.size(); at += page_bytes / 2) {
    for (const std::string& bytes : {noise(200, Random{at}), std::string(200, 0)}) {
      CAPTURE(at);
      mission::PlanStore store{
          folder.write(fmt::format("{}-{}.db", at, bytes[0] == 0), std::string{whole}.replace(at, 200, bytes))};
      CHECK(store_plan(store, 99).info == "OK");
      CHECK(store.answer({.op = DbOp::get, .plan_id = "plan 99"}, {}).info == "OK");
    }
  }
}

TEST_CASE("a database that is newer or locked stays where it is", "[damage]") {
  const storage::ScratchFolder folder;
  const fs::path file = folder / "Plan.db";
  store_plans(file, 20);
  mission::PlanStore store{file};
  SECTION("newer, and damaged or not") {
    storage::Database{file}.execute("pragma user_version = 99");
    spoil(file, GENERATE("not at all", "cut"));
    CHECK_THAT(store_plan(store, 1).info, Contains("plan format 99"));
  }
  SECTION("locked") {
    storage::Database other{file};
    other.execute("begin exclusive");
    CHECK_THAT(store_plan(store, 1).info, Contains("locked"));
  }
  CHECK(store.take_damage().empty());
  CHECK(std::distance(fs::directory_iterator{folder.path()}, {}) == 1);
}

TEST_CASE("a full disk is no damage", "[damage]") {
  const storage::ScratchFolder folder;
  const auto prepare = [](storage::Database& database) {
    database.execute("create table if not exists rows (data blob)");
    database.execute("pragma max_page_count = 4");
  };
  storage::StoredDatabase stored{folder / "a.db", {{"rows"}, prepare, {}}};
  const auto fill = [](storage::Database& database, bool) {
    database.execute("insert into rows values (zeroblob(99999))");
  };
  CHECK_THROWS_WITH(stored.use(fill), Contains("full"));
  CHECK_FALSE(fs::exists(aside(folder / "a.db")));
}

TEST_CASE("a damaged link spool gives what it still has, in order, and spools again", "[damage]") {
  const auto [how, least_saved] =
      GENERATE(table<std::string, int>({{"cut", 1000}, {"zeros", 0}, {"noise", 0}, {"page", 1900}}));
  CAPTURE(how);
  const storage::ScratchFolder folder;
  const fs::path file = folder / "Link.db";
  link::Spool{file, 10'000, 1}.carry_out(detections(0, 2000));
  spoil(file, how);

  link::Spool spool{file, 10'000, 2};
  std::string damage = spool.carry_out(detections(5000, 1)).damage;
  std::vector<std::uint32_t> tags;
  for (link::Spool::Work work{.refills = {{2, 0}}}; !work.refills.empty();) {
    const link::Spool::Result result = spool.carry_out(work);
    REQUIRE(result.problem.empty());
    damage += result.damage;
    for (const auto& entry : result.loaded) {
      tags.push_back(entry.message.body.as<imc::TBRFishTag>()->trans_id);
      work.refills[2] = entry.number;
    }
    if (result.loaded.empty()) work.refills.clear();
  }
  CHECK_THAT(damage, Contains("Link.db is damaged"));
  CHECK(fs::exists(aside(file)));
  CHECK(std::ranges::is_sorted(tags));
  CHECK(std::cmp_greater(tags.size(), least_saved));
  CHECK(tags.back() == 5000);
  CHECK(spool.carry_out({}).count.salt == 2);
}

TEST_CASE("damage that only hides spooled messages is found too", "[damage]") {
  const storage::ScratchFolder folder;
  const fs::path file = folder / "Link.db";
  link::Spool{file, 10'000, 1}.carry_out(detections(0, 20));
  const auto index_page = [&] {
    storage::Database database{file};
    auto row = database.query("select rootpage from sqlite_schema where name = 'outgoing_by_peer'");
    row.next();
    return static_cast<std::size_t>(row.integer(0) - 1);
  }();
  constexpr std::size_t entry_count_at = 4;
  std::string bytes = read_file(file);
  bytes.at(index_page * page_bytes + entry_count_at) = 5;
  write(file, bytes);
  CHECK(link::Spool{file, 10'000, 1}.carry_out({.refills = {{2, 0}}}).loaded.size() == 20);
}

TEST_CASE("a receipt for a message of a lost spool removes nothing from the next", "[damage]") {
  const storage::ScratchFolder folder;
  const fs::path file = folder / "Link.db";
  // More than its cache holds, so that the damage is met in use.
  link::Spool{file, 10'000, 1}.carry_out(detections(0, 9000));
  link::Spool spool{file, 10'000, 1};
  const std::int64_t under_way = spool.carry_out({.refills = {{2, 0}}}).loaded.at(0).number;
  spoil(file, "zeros");
  REQUIRE_THAT(spool.carry_out({.refills = {{2, 1000}}}).damage, Contains("damaged"));
  spool.carry_out(detections(5000, 1));
  const auto loaded = spool.carry_out({.sent = {under_way}, .refills = {{2, link::Spool::batch}}}).loaded;
  REQUIRE_FALSE(loaded.empty());
  CHECK(loaded.back().message.body.as<imc::TBRFishTag>()->trans_id == 5000);
}

TEST_CASE("the link reports its damaged spool, and leaves a damaged key alone", "[damage]") {
  TaskBench bench{"Transports.Link", {{"[IMC Addresses] shore", "0x8100"}, {"[Link Peer shore] Role", "operator"}}};
  bench.stop();
  const fs::path folder = bench.vessel().info().db_folder;
  write(folder / "Link.db", noise(9000));
  write(folder / "keys/shore.key", noise(100));
  bench.cut_power();
  bench.advance(3s);
  CHECK(bench.last<imc::EntityState>().description == "a stored file was set aside: Link.db");
  CHECK(read_file(folder / "keys/shore.key") == noise(100));
}

TEST_CASE("a damaged history spool gives what it still has, and spools again", "[damage]") {
  const auto [how, least_saved] =
      GENERATE(table<std::string, int>({{"cut", 25}, {"zeros", 0}, {"noise", 0}, {"page", 55}}));
  CAPTURE(how);
  const storage::ScratchFolder folder;
  const fs::path file = folder / "InfluxDB.db";
  {
    history::LineSpool first{file, 1 << 20};
    for (int i = 0; i < 60; ++i) first.add(std::string(900, 'a') + '\n');
  }
  spoil(file, how);
  history::LineSpool spool{file, 1 << 20};
  spool.add("new\n");
  const std::string lines = spool.oldest().lines;
  CHECK_THAT(spool.take_damage(), Contains("InfluxDB.db is damaged"));
  CHECK(spool.problem().empty());
  CHECK(lines.ends_with("new\n"));
  CHECK(std::ranges::count(lines, '\n') > least_saved);
  CHECK(spool.waiting_bytes() == std::ssize(lines));
}

TEST_CASE("a boat boots with the saved parameters that are whole", "[damage]") {
  Otter otter;
  otter.set("Flush Interval", "7", "Logger");
  otter.receive(imc::SaveEntityParameters{"Logger"});
  otter.advance(1s);
  otter.set("Trust Limit", "25", "Hydrophone");
  otter.receive(imc::SaveEntityParameters{"Hydrophone"});
  otter.advance(1s);
  const fs::path file = otter.vessel().info().saved_parameters_file();
  const std::string whole = read_file(file);
  const auto with = [&](const std::string& old, const std::string& text) {
    return std::string{whole}.replace(whole.find(old), old.size(), text);
  };
  const std::vector<std::array<std::string, 3>> cases{
      {"", "5", "0.5"},
      {std::string(whole.size(), 0), "5", "0.5"},
      {noise(300), "5", "0.5"},
      {whole.substr(0, whole.find("= 25") + 3), "7", "0.5"},
      {with("[Sensors.ThelmaHydrophone]", std::string(26, 0)), "5", "0.5"},
      {with("[Sensors.ThelmaHydrophone]", "[Sensors.Thel"), "7", "0.5"},
      {with("= 7", "= -7"), "5", "25"},
      {with("= 7", "= seven"), "5", "25"},
      {with("format 1", "format ?"), "7", "25"},
      {whole + "[General]\nSafety Margin = wide\n", "7", "25"},
  };
  const auto [bytes, flush_s, trust_ms] = cases.at(GENERATE(range(0, 10)));
  CAPTURE(printable(bytes));
  otter.stop();
  write(file, bytes);

  // As `lutra check` does.
  const VesselRequest request{.config_file = search_path().configuration("ntnu-otter-01"),
                              .profiles = {"Simulation"},
                              .db_root = otter.data_folder() / "db"};
  CHECK_THAT(load_vessel(request).config.findings.at(0).describe(), Contains("-saved.ini") && Contains("damaged"));
  CHECK_FALSE(fs::exists(aside(file)));

  // The bench takes any warning for a mistake in a test, so the computer is booted by hand.
  world::Scheduler scheduler{1'780'308'000};
  world::VirtualLan lan{scheduler};
  VesselInfo info = load_vessel(request);
  info.log_folder = otter.data_folder() / "log";
  std::string log_book;
  world::VirtualComputer computer{scheduler,
                                  info,
                                  {.network = lan.add_host(),
                                   .hardware = {scheduler, Random{2}},
                                   .console = [&](const imc::LogBookEntry& entry) { log_book += entry.text + '\n'; }}};
  computer.vessel.start();
  scheduler.run_for(1s);
  CHECK_THAT(log_book, Contains("set aside as ntnu-otter-01-saved.ini.damaged-1") &&
                           Contains("a stored file was set aside: ntnu-otter-01-saved.ini"));
  CHECK(read_file(aside(file)) == bytes);

  otter.cut_power();
  CHECK(value_of(otter, "Logger", "Flush Interval") == flush_s);
  CHECK(value_of(otter, "Hydrophone", "Trust Limit") == trust_ms);
}

TEST_CASE("saved parameters as a person writes them are no damage", "[damage]") {
  TaskBench bench{"Transports.Logging"};
  const fs::path file = bench.vessel().info().saved_parameters_file();
  write(file, GENERATE("[Transports.Logging]\r\nFlush Interval = 7",
                       "\xEF\xBB\xBF; på land\n[Transports.Logging]\n\tFlush Interval = 7\n"));
  bench.restart();
  CHECK(value_of(bench, "Transports.Logging", "Flush Interval") == "7");
  CHECK_FALSE(fs::exists(aside(file)));
}

TEST_CASE("parameters are saved although their file was damaged under way", "[damage]") {
  TaskBench bench{"Transports.Logging"};
  write(bench.vessel().info().saved_parameters_file(), noise(300));
  bench.set("Flush Interval", "7");
  bench.receive(imc::SaveEntityParameters{"Transports.Logging"});
  bench.advance(1s);
  CHECK_THAT(bench.log_book(), Contains("bench-saved.ini is damaged"));
  bench.restart();
  CHECK(value_of(bench, "Transports.Logging", "Flush Interval") == "7");
}

TEST_CASE("a damaged cache is set aside, and its whole messages are kept", "[damage]") {
  TaskBench bench{"Transports.Cache"};
  for (const imc::Any& body : std::vector<imc::Any>{imc::Voltage{1}, imc::TBRFishTag{}})
    bench.publish(imc::CacheControl{imc::CacheControl::Op::store, "", body});
  bench.advance(2s);
  const fs::path file = bench.vessel().info().db_folder / "Cache.lsf";
  const std::string spoiled = spoil(file, "cut");
  bench.cut_power();
  bench.advance(2s);
  CHECK(bench.health() == Health::fault);
  CHECK(read_file(aside(file)) == spoiled);
  bench.clear();
  bench.cut_power();
  bench.advance(2s);
  CHECK(bench.health() == Health::normal);
  CHECK(bench.count<imc::Voltage>() == 1);

  write(file, "\x55\xFE and what a later IMC puts here");
  bench.cut_power();
  bench.advance(500ms);
  CHECK_THAT(bench.log_book(), Contains("Cache.lsf: its packets are of a newer IMC"));
  CHECK(fs::exists(file));
}

TEST_CASE("a damaged list of fetches is set aside, and its whole lines are kept", "[damage]") {
  TaskBench bench{"Transports.LogFetch"};
  const fs::path file = bench.vessel().info().db_folder / "LogFetch.txt";
  const std::string whole = "# Lutra's log fetches, format 1\none\t\ntwo\t20260601\n";
  const std::string rest = GENERATE(as<std::string>{}, "", "three\t2026", std::string(9, 0) + '\n', "noise\n");
  write(file, whole + rest);
  bench.cut_power();
  bench.advance(2s);
  CHECK(bench.health() == (rest.empty() ? Health::normal : Health::fault));
  CHECK(fs::exists(aside(file)) == !rest.empty());
  CHECK(read_file(file) == whole);
}
