#pragma once

#include <functional>

#include <nlohmann/json.hpp>

#include "base/geodesy.hpp"
#include "base/random.hpp"
#include "orders/system_watch.hpp"

namespace lutra::test {

/// An order of the API, and what the manual says that it does.
struct DrawnOrder {
  nlohmann::json form;
  std::function<void(Facts&)> effect;  ///< On an addressee that accepts it. Empty if none may.
  bool warns = false;
};

/// Draws orders of every kind, good and bad, for boats in the fjord.
class OrderSource {
public:
  OrderSource(std::uint64_t seed, Position origin) : random_{seed}, origin_{origin} {}

  std::size_t pick(std::size_t count) { return random_.next() % count; }

  /// Every one comes once before any comes again.
  DrawnOrder next() {
    if (left_.empty()) {
      for (std::size_t index = 0; index < all().size(); ++index) left_.push_back(index);
    }
    std::swap(left_[pick(left_.size())], left_.back());
    DrawnOrder order = all()[left_.back()];
    left_.pop_back();
    return order;
  }

  std::size_t kinds() { return all().size(); }

private:
  using Json = nlohmann::json;

  static void open_log(Facts& facts) {
    facts["recording"] = "yes";
    facts["logs started"] += '|';
  }
  static void end_plan(Facts& facts) {
    if (facts.erase("plan") > 0) open_log(facts);
  }
  static std::function<void(Facts&)> starts(const std::string& plan, const std::string& stored = {}) {
    return [=](Facts& facts) {
      facts["armed"] = "yes";
      facts["plan"] = plan;
      facts["plans started"] += '|';
      open_log(facts);
      if (!stored.empty()) facts["stored " + plan] = stored;
    };
  }
  static std::function<void(Facts&)> sets(const Facts& values) {
    return [=](Facts& facts) {
      for (const auto& [name, value] : values) value.empty() ? void(facts.erase(name)) : void(facts[name] = value);
    };
  }

  Json at(double north_m, double east_m, Json form = Json::object()) const {
    const Position place = displaced(origin_, {north_m, east_m});
    form["lat"] = degrees(place.lat_rad);
    form["lon"] = degrees(place.lon_rad);
    return form;
  }

  std::vector<DrawnOrder> all() {
    std::vector<DrawnOrder> orders = helm_orders();
    std::ranges::move(other_orders(), std::back_inserter(orders));
    return orders;
  }

  std::vector<DrawnOrder> helm_orders() {
    const double speed = 0.8 + 0.01 * static_cast<double>(pick(40));
    const std::string mark = fmt::format("{:.2f}", speed);
    const std::string name = pick(2) == 0 ? "a" : "b";
    const auto plan = [&](const char* order, const Json& step) {
      return Json{{"order", order}, {"plan", name}, {"steps", Json::array({step})}};
    };
    const Json step{{"maneuver", "Goto"}, {"speed", speed}};
    const Json afloat = at(150, -200, step);
    const Json ashore = at(-1400, 500, step);
    const Json hunt{{"order", "hunt"}, {"tags", {"200"}}, {"area", {at(0, -400), at(300, -400), at(300, 100)}}};
    Json slow_hunt = hunt;
    slow_hunt["interval_s"] = 900;
    return {{{{"order", "abort"}},
             [](Facts& facts) {
               facts.erase("armed");
               end_plan(facts);
             }},
            {{{"order", "stop"}}, end_plan},
            {{{"order", "hold"}}, starts("sk", "other")},
            {{{"order", "return"}, {"speed", speed}}, starts("go")},
            {at(150, -200, {{"order", "go"}, {"speed", speed}}), starts("go")},
            {at(-1400, 500, {{"order", "go"}})},
            {at(150, -200, {{"order", "go"}, {"speed", "1,500"}})},
            {plan("start", afloat), starts(name, mark)},
            {plan("start", ashore)},
            {plan("start", at(150, -200, {{"maneuver", "Goto"}, {"speed", 0}}))},
            {{{"order", "start"}, {"plan", name}}, starts(name)},
            {{{"order", "start"}, {"plan", "none such"}}},
            {plan("store", afloat), sets({{"stored " + name, mark}})},
            {plan("store", ashore), sets({{"stored " + name, mark}}), true},
            {plan("store", {{"maneuver", "Fly"}})},
            {{{"order", "delete"}, {"plan", name}}, sets({{"stored " + name, ""}})},
            {hunt, starts("hunt")},
            {slow_hunt},
            {{{"order", "join-hunt"}},
             [](Facts& facts) {
               if (!facts.contains("plan") || facts["plan"] != "hunt") starts("hunt")(facts);
             }},
            {{{"order", "change-hunt"}, {"tags", {"200", "201"}}}, sets({})},
            {{{"order", "change-hunt"}, {"interval_s", 900}}}};
  }

  std::vector<DrawnOrder> other_orders() {
    const std::string flush = std::to_string(2 + pick(3));
    const std::string room = std::to_string(100 + pick(3));
    const std::string rule = fmt::format("priority 3{}", pick(10));
    const auto set = [](const Json& values, bool saves) {
      return Json{{"order", "set"}, {"task", "Logger"}, {"values", values}, {"save", saves}};
    };
    const auto task = [](const char* action, const char* label = "FTP Server") {
      return Json{{"order", "task"}, {"task", label}, {"action", action}};
    };
    const auto checklist = [](const char* action, const char* item) {
      return Json{{"order", "checklist"}, {"action", action}, {"item", item}, {"note", "a test"}};
    };
    return {{set({{"Flush Interval", flush}, {"Free Space Warning", room}}, false),
             sets({{"key Flush Interval", flush}, {"key Free Space Warning", room}})},
            {set({{"Flush Interval", flush}}, true),
             sets({{"key Flush Interval", flush}, {"saved Flush Interval", flush}})},
            {set({{"Flush Interval", flush}, {"Free Space Warning", "1,500"}}, pick(2) == 0)},
            {set({{"Flush Interval", flush}, {"Total Size Limit", "7"}}, pick(2) == 0)},
            {set({{"Flush Interval", flush}, {"No Such Key", "1"}}, pick(2) == 0)},
            {{{"order", "start-log"}}, open_log},
            {{{"order", "stop-log"}}, sets({{"recording", ""}})},
            {{{"order", "fetch-logs"}, {"stop", true}}, sets({})},
            {{{"order", "link-rule"}, {"rule", rule}}, sets({{"rule", rule}})},
            {{{"order", "link-rule"}, {"rule", rule + ", queue many"}}},
            {{{"order", "approve"}, {"request", 7}}},
            {{{"order", "decline"}, {"request", 7}}},
            {task("stop"), sets({{"task stopped", "yes"}})},
            {task("start"), sets({{"task stopped", ""}})},
            {task("restart", "Nobody")},
            {checklist("confirm", "hatches closed"), sets({{"confirmed", "yes"}})},
            {checklist("confirm", "no such item")},
            {{{"order", "sink"}}}};
  }

  Random random_;
  Position origin_;
  std::vector<std::size_t> left_;
};

}  // namespace lutra::test
