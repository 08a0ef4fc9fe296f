#include <catch2/catch.hpp>

#include "config/ini_reader.hpp"
#include "health/data_flow.hpp"
#include "health/history.hpp"
#include "health/metrics.hpp"
#include "health/reaction.hpp"
#include "health/rules.hpp"
#include "imc/codec.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/statistics.hpp"
#include "imc/packet_size.hpp"
#include "platform/linux_gauges.hpp"
#include "storage/scratch_folder.hpp"

using namespace lutra;
using namespace lutra::health;
using Catch::Contains;
using State = imc::RuleFiring::State;

namespace {

RuleBook book_of(const std::string& text) {
  Config config;
  read_ini_text(config, text, "health.ini");
  return read_rule_book(config);
}

// Rates the voltages of the entities A and B, each second.
class Watch {
public:
  explicit Watch(const std::string& text) : book_{book_of("[Health Specifications]\n" + text)} {
    engine.set_rules(book_.rules);
  }

  std::vector<imc::RuleFiring> second(double a, double b = NAN) {
    now += 1s;
    statistics_.take_field("field/A/Voltage.value", "A", a);
    statistics_.take_field("field/B/Voltage.value", "B", b);
    statistics_.end_sample(now);
    ratings_.update(statistics_.series(), now);
    return engine.update(ratings_, 50, now);
  }

  Rating rate(double a) {
    second(a);
    return ratings_.verdicts(0).front().rating;
  }

  RuleEngine engine{1};
  Instant now{100s};

private:
  RuleBook book_;
  Statistics statistics_{{}};
  Ratings ratings_{book_.specifications};
};

const std::string a_and_b =
    "a = field/A/Voltage.value, from 1 to 2\nb = field/B/Voltage.value, from 1 to 2\n"
    "both = field/*/Voltage.value, from 1 to 2\n";

}  // namespace

TEST_CASE("a value is normal, low, high, or unknown once it is stale") {
  Watch watch{"a = field/A/Voltage.value, from 1 to 2, stale 2"};
  CHECK(watch.rate(NAN) == Rating::unknown);
  CHECK(watch.rate(2) == Rating::normal);
  CHECK(watch.rate(0.9) == Rating::low);
  CHECK(watch.rate(2.1) == Rating::high);
  watch.rate(NAN);
  CHECK(watch.rate(NAN) == Rating::high);
  CHECK(watch.rate(NAN) == Rating::unknown);
}

TEST_CASE("a specification takes the mean, deviation or maximum over its time") {
  // Of 1, 7 and 4 they are 4, 2.449 and 7.
  Watch watch{GENERATE(as<std::string>{}, "a = field/A/Voltage.value, from 3.99 to 4.01, over 3",
                       "a = field/A/Voltage.value, deviation, from 2.44 to 2.45, over 3",
                       "a = field/A/Voltage.value, Maximum, from 7 to 7, over 3")};
  watch.rate(100);
  CHECK(watch.rate(1) == Rating::unknown);
  CHECK(watch.rate(7) == Rating::high);
  CHECK(watch.rate(4) == Rating::normal);
}

TEST_CASE("conditions combine ratings with and, or and not") {
  const auto [condition, holds] = GENERATE(table<std::string, bool>({{"a is high", true},
                                                                     {"A is LOW", false},
                                                                     {"a is high and b is high", false},
                                                                     {"b is high or a is faulty", true},
                                                                     {"a is high or a is low and b is low", true},
                                                                     {"(a is high or a is low) and b is low", false},
                                                                     {"not a is high or b is normal", true},
                                                                     {"not (a is high or b is normal)", false},
                                                                     {"b is not unknown", true},
                                                                     {"both is high", true},
                                                                     {"both is normal", false},
                                                                     {"b* is high", true}}));
  INFO(condition);
  CHECK(Watch{a_and_b + "[Health Rule r]\nWhen = " + condition}.second(3, 1.5).empty() != holds);
}

TEST_CASE("a rule fires when it has held, and again after its cool-down") {
  Watch watch{a_and_b + "[Health Rule r]\nWhen = both is high\nHold = 2\nCool-down = 5\nDo = restart {task}"};
  std::string fired;
  for (const double value : {3, 3, 1, 3, 3, 3, 3, 3, 1, 3, 3, 3, 3}) {
    const auto firings = watch.second(1.5, value);
    fired += firings.empty() ? '.' : 'F';
    if (firings.empty()) continue;
    CHECK(firings[0].reactions == "restart B");
    CHECK(describe(firings[0]) == "the rule 'r' fires: field/B/Voltage.value is 3, above 2");
  }
  CHECK(fired == ".....F.....F.");
}

TEST_CASE("a rule above the autonomy level asks once, until it is answered or has passed") {
  Watch watch{a_and_b + "[Health Rule r]\nWhen = a is high\nAutonomy = 51\nCool-down = 1\nDo = abort"};
  const imc::RuleFiring request = watch.second(3).at(0);
  CHECK(request.state == State::asked);
  CHECK(watch.second(3).empty());
  CHECK_THROWS_AS(watch.engine.answer(request.id + 1, true, watch.now), InputError);
  SECTION("approved") { CHECK(watch.engine.answer(request.id, true, watch.now).state == State::approved); }
  SECTION("declined") { CHECK(watch.engine.answer(request.id, false, watch.now).state == State::declined); }
  SECTION("passed") { CHECK(watch.second(1).at(0).state == State::withdrawn); }
  SECTION("read again") { CHECK(watch.engine.set_rules({}).at(0).state == State::withdrawn); }
  CHECK_THROWS_AS(watch.engine.answer(request.id, true, watch.now), InputError);
}

TEST_CASE("a mistake in a specification or rule is named with its line") {
  const std::string rule = "[Health Rule r]\nWhen = a is high\n";
  const auto [text, why] = GENERATE_COPY(table<std::string, std::string>({
      {"x = host/cpu/temprature_c, at most 1", ":3: x: 'temprature_c' is unknown; did you mean 'temperature_c'?"},
      {"x = task/Demon/restarts, at most 1", "did you mean 'Daemon'?"},
      {"x = task/*/age_s, at most 1", "'age_s' is"},
      {"x = publication/GPS/GpsFx/rate_hz, at most 1", "did you mean 'GpsFix'?"},
      {"x = field/A/Voltage.valu, at most 1", "did you mean 'value'?"},
      {"x = host/cpu/cpu_percent", "needs a range"},
      {"x = host/cpu/cpu_percent, from 2 to 1", "empty"},
      {"x = host/cpu/cpu_percent, below 1", "'below 1' is none of"},
      {"up and down = host/cpu/cpu_percent, at most 1", "could not name it"},
      {"[Health Rule r]\nWhen = aa is high", ":4: When: there is no specification 'aa'"},
      {"[Health Rule r]\nWhen = (a is high", "bracket"},
      {"[Health Rule r]\nWhen = a is high a is low", "'and' or 'or'"},
      {"[Health Rule r]\nWhen = a is hot", "'hot' is none of"},
      {"[Health Rule r]\nDo = abort", "needs a condition"},
      {"[Health Rules r]", "is none of [Health Rule NAME]"},
      {rule + "Cooldown = 1", ":5: a rule has no key 'Cooldown'"},
      {rule + "Do = explode", "'explode' is none of"},
      {rule + "Do = run rm -rf", "no command under [Health Commands]"},
      {rule + "Do = restart Nobody", "no task labelled 'Nobody'"},
      {rule + "Do = set Daemon", "TASK: KEY = VALUE"},
      {rule + "Do 2 = on nowhere abort", "no vessel 'nowhere'"},
  }));
  CHECK_THROWS_WITH(book_of("[Health Specifications]\na = host/cpu/cpu_percent, at most 1\n" + text), Contains(why));
}

TEST_CASE("a command is split at spaces, outside quotes") {
  Config config;
  read_ini_text(config, "[Health Commands]\nx = /bin/echo  \"a  b\" $HOME \"\" c", "x.ini");
  CHECK(read_commands(config).at("x") == Names{"/bin/echo", "a  b", "$HOME", "", "c"});
}

TEST_CASE("the kernel's counters become rates and shares") {
  storage::ScratchFolder root;
  const auto write = [&](int round) {
    root.write("proc/stat",
               fmt::format("cpu  9 9 9 9\ncpu0 {0} 0 {0} {1} 0 0 0 0 0 0\ncpu1 0 0 0 {2} 0 0 0 0 0 0\nintr 5\n",
                           75 * round, 50 * round, 200 * round));
    root.write("proc/meminfo", "MemTotal:  4194304 kB\nMemFree: 1 kB\nMemAvailable:  3145728 kB\n");
    root.write("proc/net/dev", fmt::format("Inter-| Receive\n face |bytes\n  eth0:{} 1 {} 0 0 0 0 0 {} 1 0 0 0 0 0 0\n",
                                           2000 * round, 2 * round, 500 * round));
    root.write("sys/block/mmcblk0/device/type", "SD");
    root.write("sys/block/mmcblk0/stat",
               fmt::format("   1 0 {} 0 1 0 {} 0 0 {} 0\n", 4 * round, 8 * round, 500 * round));
    root.write("sys/block/loop0/stat", "1 0 1 0 1 0 1 0 0 1 0\n");
    root.write("sys/class/thermal/thermal_zone0/temp", "61500\n");
    root.write("sys/devices/platform/soc/soc:firmware/get_throttled", "50001\n");
    root.write("sys/class/drm/card0/device/gpu_busy_percent", "42\n");
    root.write("proc/self/io",
               fmt::format("rchar: 9\nread_bytes: 0\nwrite_bytes: {}\ncancelled_write_bytes: 7\n", 4096 * round));
  };
  const auto gauges = platform::make_linux_gauges(root.path());
  Statistics statistics{{}};
  for (const int round : {1, 2}) {
    write(round);
    statistics.take(gauges->sample(root.path()), Instant{round * 2s});
  }
  std::map<std::string, double> values;
  for (const Series& series : statistics.series()) values[series.path] = series.latest.mean();
  for (const auto& [path, value] : std::map<std::string, double>{{"host/core 0/cpu_percent", 75},
                                                                 {"host/core 1/cpu_percent", 0},
                                                                 {"host/cpu/cpu_percent", 37.5},
                                                                 {"host/cpu/temperature_c", 61.5},
                                                                 {"host/cpu/under_voltage", 1},
                                                                 {"host/cpu/throttled", 0},
                                                                 {"host/gpu/busy_percent", 42},
                                                                 {"host/memory/memory_percent", 25},
                                                                 {"host/net eth0/received_bytes_per_s", 1000},
                                                                 {"host/net eth0/sent_bytes_per_s", 250},
                                                                 {"host/net eth0/errors_per_s", 1},
                                                                 {"host/disk mmcblk0/read_bytes_per_s", 1024},
                                                                 {"host/disk mmcblk0/written_bytes_per_s", 2048},
                                                                 {"host/disk mmcblk0/busy_percent", 25},
                                                                 {"process/lutra/written_bytes_per_s", 2048}}) {
    INFO(path);
    CHECK(values.at(path) == Approx(value));
  }
  CHECK_FALSE(values.contains("host/disk loop0/busy_percent"));
}

TEST_CASE("the history is bounded, and is fetched page by page") {
  History history{1000};
  for (std::uint16_t window = 0; window < 100; ++window) {
    history.add("boat", imc::Statistics{window, {}, std::string(100, 'x')}, window);
    history.seal();
  }
  const auto fetch = [&](double since_s) {
    std::vector<int> windows;
    imc::HealthQuery query{imc::HealthQuery::Topic::history, 0, since_s};
    do {
      const imc::HealthReport page = history.page(query);
      for (const imc::Any& row : page.rows) windows.push_back(row.as<imc::Statistics>()->index);
      query.page = page.next;
    } while (query.page != 0);
    return windows;
  };
  CHECK(fetch(0) == std::vector{93, 94, 95, 96, 97, 98, 99});
  CHECK(fetch(98) == std::vector{98, 99});
  CHECK(fetch(100).empty());
}

TEST_CASE("a label stays text in metrics, tables and drawings") {
  const std::string label = "=a\"b\\c";
  Metrics metrics;
  metrics.hear(
      imc::Statistics{0, imc::Statistics::Scope::task, label + "\n", 10, {imc::Statistic{Quantity::cpu_percent, 50}}},
      {});
  CHECK_THAT(metrics.text({}), Contains(R"(lutra_task_cpu_ratio{subject="=a\"b\\c ",measure="mean"} 0.5)"));
  CHECK_THAT(metrics.text(Instant{60s}), !Contains("lutra_task"));
  CHECK_THAT(flow_as_csv({{label}}, 0), Contains(R"("'=a""b\c")"));
  CHECK_THAT(flow_as_dot({{label}}), Contains(R"("=a\"b\\c" [)"));
}

TEST_CASE("a packet's size is known without encoding it") {
  const imc::Any body = GENERATE(imc::Any{imc::EstimatedState{}}, imc::Any{imc::Opaque{.id = 9, .payload = Bytes(7)}},
                                 imc::Any{imc::Statistics{.subject = "abc", .values = {imc::Statistic{}, {}}}});
  CHECK(imc::packet_size(body) == imc::encode({.body = body}).size());
}
