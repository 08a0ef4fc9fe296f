#include "shore/status_page.hpp"

#include <nlohmann/json.hpp>

#include "base/version.hpp"
#include "imc/json.hpp"
#include "imc/msg/entity_state.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/fuel_level.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/positions.hpp"
#include "imc/reflection.hpp"
#include "mission/status_text.hpp"

namespace lutra::shore {
namespace {

constexpr double stale_after_s = 5;

constexpr std::string_view page_head = R"(<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><meta http-equiv="refresh" content="2">
<style>
body { font: 16px/1.4 system-ui, sans-serif; margin: 1.5em auto; max-width: 60em; padding: 0 1em; color: #14212b }
table { border-collapse: collapse; width: 100% } h2 { margin-bottom: .3em }
th, td { text-align: left; padding: .2em 1em .2em 0; border-bottom: 1px solid #dde3e8 } th { width: 15em }
pre { white-space: pre-wrap; font-size: 14px }
.normal { color: #0a6b36 } .boot, .fault { color: #8a5a00 } .error, .failure, .silent { color: #b3121b; font-weight: bold }
</style>
)";

std::string row(std::string_view name, std::string_view value) {
  return fmt::format("<tr><th>{}</th><td>{}</td></tr>\n", escape_markup(name), escape_markup(value));
}

}  // namespace

std::vector<std::uint16_t> StatusPage::types() {
  return {imc::EntityState::message_id, imc::EstimatedState::message_id,   imc::FuelLevel::message_id,
          imc::HelmState::message_id,   imc::PlanControlState::message_id, imc::VehicleState::message_id};
}

void StatusPage::hear(const imc::Message& message) {
  if (const auto* entry = message.body.as<imc::LogBookEntry>()) return log_book_.add(*entry);
  constexpr std::size_t max_kept = 4096;
  const std::tuple key{message.body.id(), message.header.source_entity, imc::key_of(message.body)};
  if (latest_.size() < max_kept || latest_.contains(key)) latest_[key] = message;
}

template <class T>
const T* StatusPage::latest() const {
  const auto found = latest_.lower_bound({T::message_id, 0, -1e18});
  return found != latest_.end() ? found->second.body.template as<T>() : nullptr;
}

std::string StatusPage::html(double time_s) const {
  std::string page =
      fmt::format("{0}<title>{1}</title><h1>{1}</h1>\n<table>\n", page_head, escape_markup(vessel_name_));
  page += row("Time", format_utc(time_s, "%Y-%m-%d %H:%M:%S UTC"));
  const auto* plan = latest<imc::PlanControlState>();
  const auto* vehicle = latest<imc::VehicleState>();
  if (plan != nullptr && vehicle != nullptr) page += row("Doing", mission::describe_activity(*plan, *vehicle));
  if (const auto* helm = latest<imc::HelmState>())
    page += row("Helm", fmt::format("{}: {}", imc::value_name(*helm, "rank"), helm->reason));
  if (const auto* fuel = latest<imc::FuelLevel>()) page += row("Batteries", fmt::format("{:.0f} %", fuel->value));

  std::string entities;
  for (const auto& [key, message] : latest_) {
    const double age_s = time_s - message.header.time_s;
    if (const auto* state = message.body.as<imc::EstimatedState>()) {
      const std::string age = age_s > stale_after_s ? fmt::format(" ({:.0f} s old)", age_s) : "";
      page += row("Position", mission::describe_position(imc::position_of(*state)) + age);
      page += row("Speed and heading", fmt::format("{:.1f} m/s, {:03.0f}°{}", std::hypot(state->vx, state->vy),
                                                   std::fmod(degrees(state->psi) + 360, 360), age));
    } else if (const auto* health = message.body.as<imc::EntityState>()) {
      entities += fmt::format("<tr><th>{0}</th><td class=\"{1}\">{1}</td><td>{2}</td></tr>\n",
                              escape_markup(entities_.label_of(message.header.source_entity)),
                              age_s > stale_after_s ? "silent" : imc::value_name(message.body, "state"),
                              escape_markup(health->description));
    }
  }
  page += fmt::format("</table>\n<h2>Entities</h2>\n<table>\n{}</table>\n<h2>Log book</h2>\n<pre>", entities);
  for (const imc::LogBookEntry& entry : log_book_.entries()) page += escape_markup(logs::format_entry(entry)) + '\n';
  return page + fmt::format("</pre>\n<p>Lutra {} · <a href=\"/status.json\">JSON</a></p></html>\n", version());
}

std::string StatusPage::json(double time_s) const {
  imc::Json messages = imc::Json::array();
  for (const auto& [key, message] : latest_) {
    messages.push_back(imc::to_json(message));
    messages.back()["entity"] = entities_.label_of(message.header.source_entity);
  }
  imc::Json lines = imc::Json::array();
  for (const imc::LogBookEntry& entry : log_book_.entries()) lines.push_back(imc::to_json({.body = entry})["fields"]);
  return imc::to_line({{"vessel", vessel_name_},
                       {"version", version()},
                       {"time", time_s},
                       {"messages", messages},
                       {"log_book", lines}});
}

}  // namespace lutra::shore
