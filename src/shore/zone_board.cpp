#include "shore/zone_board.hpp"

#include <nlohmann/json.hpp>

#include "imc/first_release.hpp"
#include "imc/msg/zones_control.hpp"
#include "imc/msg/zones_state.hpp"
#include "storage/file.hpp"
#include "zones/zone_message.hpp"

namespace lutra::shore {
namespace {

std::vector<Position> zone_corners(const Form& form, const char* name) {
  std::vector<Position> corners;
  for (const Form& corner : form.forms(name)) corners.push_back(corner.position());
  return corners;
}

}  // namespace

bool ZoneBoard::hear(const imc::Message& message, const System& sender, double time_s) {
  if (const auto* own = message.body.as<imc::Zones>(); own != nullptr && message.origin.is_local()) {
    is_known_ = !storage::attempt([&] { zones_ = zones::from_message(*own); });
    sent_at_s_ = own->sent_at;
    author_ = own->author;
    return true;
  }
  if (sender.kind != "boat") return false;
  constexpr double longest_gap_s = 15;
  const bool was_mute = is_mute(sender.id);
  const auto [entry, is_new] = silences_.try_emplace(sender.id, Silence{time_s});
  Silence& silence = entry->second;
  const double gap_s = time_s - std::exchange(silence.heard_s, time_s);
  if (gap_s > 0 && gap_s < longest_gap_s) silence.lasted_s += gap_s;
  const bool is_state = message.body.as<imc::ZonesState>() != nullptr;
  if (is_state) silence.lasted_s = 0;
  return is_state || is_new || is_mute(sender.id) != was_mute;
}

// A boat reports three times a minute, and a poor link may lose several reports in a row.
bool ZoneBoard::is_mute(imc::SystemId boat) const {
  return silences_.contains(boat) && silences_.at(boat).lasted_s > 150;
}

Json ZoneBoard::json_of(const System& boat) const {
  const auto entry = [&](std::string_view state, const std::string& info) {
    return Json{{"id", boat.id}, {"name", boat.name}, {"state", state}, {"info", info}};
  };
  const auto* held = boat.latest<imc::ZonesState>();
  if (boat.runs_first_release) return entry("unable", imc::first_release_refusal(boat.name, "keeps no zones"));
  if (is_mute(boat.id)) return entry("unable", "it keeps no zones: its release or its configuration lacks them");
  if (held == nullptr) return entry("unknown", "it has not said which zones it has");
  if (held->digest == zones_.digest()) return entry("has", "");
  if (held->sent_at >= sent_at_s_) return entry("other", "it has other zones; send these to replace them");
  if (held->refused_at == sent_at_s_) return entry("refused", held->refusal.substr(0, 1000));
  return entry("waiting", "it gets them when it is in reach");
}

Json ZoneBoard::json(const std::map<imc::SystemId, System>& systems) const {
  if (!is_known_) return {};
  Json all{{"digest", zones_.digest()},  {"sent", sent_at_s_ != 0 ? Json(sent_at_s_) : Json{}},
           {"author", author_},          {"area", Json::array()},
           {"keep_outs", Json::array()}, {"boats", Json::array()}};
  for (const zones::Zone& zone : zones_.all()) {
    Json corners = Json::array();
    for (const Position corner : zone.corners) corners.push_back(with_position(Json::object(), corner));
    if (zone.name.empty()) all["area"] = corners;
    if (!zone.name.empty()) all["keep_outs"].push_back({{"name", zone.name}, {"corners", corners}});
  }
  for (const auto& [id, system] : systems) {
    if (system.kind == "boat") all["boats"].push_back(json_of(system));
  }
  return all;
}

Question ZoneBoard::order_from(const Form& form) const {
  if (!is_known_) throw InputError{"the station keeps no zones, since Supervisors.Zones does not run there"};
  if (form.has("replaces") && form.text("replaces") != zones_.digest())
    throw InputError{"the zones have been changed meanwhile{}", author_.empty() ? "" : ", by " + author_};
  // Both members must be there, so that a misspelt one cannot lift zones.
  zones::Zones zones;
  if (auto area = zone_corners(form, "area"); !area.empty()) zones.set_area(std::move(area));
  for (const Form& zone : form.forms("keep_outs")) zones.add_keep_out(zone.text("name"), zone_corners(zone, "corners"));
  return control_question(imc::ZonesControl{.zones = zones::to_message(zones, 0, form.user())});
}

}  // namespace lutra::shore
