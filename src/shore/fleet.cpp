#include "shore/fleet.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include <nlohmann/json.hpp>

#include "imc/command_ids.hpp"
#include "imc/msg/ais_info.hpp"
#include "imc/msg/announce.hpp"
#include "imc/msg/compressed_image.hpp"
#include "imc/msg/entity_list.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/hunt_state.hpp"
#include "imc/msg/link_state.hpp"
#include "imc/msg/log_book_entry.hpp"
#include "imc/msg/logging_control.hpp"
#include "imc/msg/peer_release.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/plan_control_state.hpp"
#include "imc/msg/plan_statistics.hpp"
#include "imc/msg/state_report.hpp"
#include "imc/packet_size.hpp"
#include "imc/positions.hpp"
#include "imc/reflection.hpp"
#include "imc/sighting.hpp"
#include "shore/agreement_json.hpp"
#include "shore/json.hpp"
#include "shore/plans.hpp"
#include "study/tag.hpp"

namespace lutra::shore {
namespace {

constexpr std::size_t max_systems = 512;
constexpr std::size_t max_streams_each = 512;
constexpr std::size_t max_fish = 256;
constexpr std::size_t max_shown_tags = 1024;
constexpr std::size_t max_ships = 512;
constexpr std::size_t max_detections = 1000;
constexpr std::size_t max_stops = 1000;
constexpr std::size_t max_lines_each = 200;
constexpr std::size_t max_warnings = 100;

// All streams share one budget of past values for plots, so that memory does not grow with the fleet.
constexpr std::size_t max_past_values = 600'000;
constexpr std::size_t max_past_each = 900;

constexpr imc::SystemId first_console_id = 0x4000;
constexpr imc::SystemId first_sensor_id = 0x8000;

// These are of no use to plot, or are shown in another way.
const Names types_without_stream{
    "MeshPacket",           "MeshCredit", "MeshNotice",     "Heartbeat",     "OperatorPresent",
    "ConnectionStatistics", "EntityInfo", "TagDescription", "CensusFinding", "CensusStop"};

bool is_somewhere(Position position) { return position.is_valid() && position != Position{}; }

std::function<Json()> heard_json(const imc::Message& message, double time_s) {
  return [message, time_s] { return Json{{"heard", rounded(time_s, 2)}, {"message", json_message(message)}}; };
}

std::optional<System::Motion> motion_in(const imc::Message& message, double time_s) {
  if (const auto* state = message.body.as<imc::EstimatedState>())
    return {{imc::position_of(*state), state->psi, std::hypot(state->vx, state->vy), time_s, message.header.time_s}};
  const auto* report = message.body.as<imc::StateReport>();
  if (report == nullptr) return std::nullopt;
  return {{Position::from_degrees(report->latitude, report->longitude), 2 * pi * report->heading / 0xFFFF,
           report->speed / 100.0, time_s, message.header.time_s}};
}

bool update_motion(System& system, const imc::Message& message, double time_s) {
  const auto motion = motion_in(message, time_s);
  if (!motion || !is_somewhere(motion->position)) return false;
  // The compact report is coarse, and counts only where the full state does not come.
  const System::Heard* state = system.latest(imc::EstimatedState::message_id);
  if (message.body.as<imc::StateReport>() != nullptr && state != nullptr && time_s - state->at_s < 5) return false;
  system.motion = motion;
  system.track.add(motion->position, time_s);
  return true;
}

bool changes_activity(const System& system, const imc::Any& body) {
  const System::Heard* before = system.latest(body.id());
  return std::ranges::any_of(std::array{"rank", "state", "op_mode"}, [&](const char* field) {
    return imc::number_in(body, field) !=
           (before != nullptr ? imc::number_in(before->message.body, field) : std::nullopt);
  });
}

// Takes the entry that was heard longest ago out of a full table, and returns its name.
template <class Table, class HeardAt>
std::optional<std::string> make_room(Table& table, std::size_t most, const HeardAt& heard_at) {
  if (table.size() <= most) return std::nullopt;
  return table.extract(std::ranges::min_element(table, {}, heard_at)).key();
}

}  // namespace

Json Fleet::hunts_json() const { return hunts_.json(name_of_); }

Json Fleet::census_json() const { return census_.json(*tags_.sheet); }

Json Fleet::zones_json() const { return zones_.json(systems_); }

void Fleet::show_zones() {
  if (zones_.is_known()) overview_.put_later("zones", [this] { return zones_json(); });
}

const Names& Fleet::shown_to_all() {
  static const Names types{"HuntState", "HuntTarget", "HearingRange", "MeshStatus", "HealthSummary", "Checklist"};
  return types;
}

System* Fleet::system_for(imc::SystemId id) {
  if (const auto found = systems_.find(id); found != systems_.end()) return &found->second;
  const bool is_console = (id >= first_console_id && id < first_sensor_id) || imc::is_command_id(id);
  if (!imc::is_one_system(id) || (is_console && id != own_id_) || systems_.size() == max_systems) return nullptr;
  if (auto forgotten = forgotten_.extract(id)) return &systems_.insert(std::move(forgotten)).position->second;
  const std::string_view kind = id < first_console_id ? "boat" : id == own_id_ ? "station" : "node";
  return &systems_.emplace(id, System{.id = id, .name = name_of_(id), .kind = kind}).first->second;
}

System* Fleet::find(std::string_view name) {
  const auto found = std::ranges::find_if(systems_, [&](const auto& entry) { return entry.second.name == name; });
  return found != systems_.end() ? &found->second : nullptr;
}

void Fleet::show(const System& system) {
  overview_.put_later(fmt::format("system/{}", system.id), [&system] { return system.json(); });
}

void Fleet::show_hunts() {
  overview_.put_later("hunts", [this] { return hunts_json(); });
}

void Fleet::hear_census(const imc::Any& body, double time_s) {
  if (body.as<imc::HuntOrder>() != nullptr && census_.follow(hunts_.current())) show_census(true, true);
  const bool is_stop = body.as<imc::CensusStop>() != nullptr;
  if (census_.hear(body, time_s)) show_census(!is_stop, is_stop);
}

void Fleet::show_census(bool tags, bool stops) {
  if (!census_.has_census()) return;
  if (tags) overview_.put_later("census", [this] { return census_json(); });
  if (stops) overview_.put_later("census-stops", [this] { return census_.stops_json(); });
}

// Summaries are most of a page's traffic. So a summary is sent at once only for a new position or activity, and
// otherwise at most every 1.5 s.
void Fleet::show_throttled(System& system, double time_s, bool is_news) {
  if (!is_news && std::abs(time_s - system.shown_s) < 1.5) return;
  system.shown_s = time_s;
  show(system);
}

const LatestValues* Fleet::values_of(const std::string& topic) const {
  if (topic == "fleet") return &overview_;
  if (topic == "health") return &health_;
  const double id = topic.starts_with("system/") ? to_number(topic.substr(7)).value_or(-1) : -1;
  const auto found = id >= 0 && id <= imc::no_system ? systems_.find(static_cast<imc::SystemId>(id)) : systems_.end();
  return found != systems_.end() ? &found->second.detail : nullptr;
}

void Fleet::hear(const imc::Message& message, double time_s) {
  const imc::Any& body = message.body;
  // An Announce is skipped, because systems outside the fleet send them too.
  if (body.as<imc::Opaque>() != nullptr || body.as<imc::Announce>() != nullptr) return;
  System* system = system_for(message.header.source);
  if (system == nullptr) return;
  system->heard_s = time_s;
  system->is_unsaved = true;
  if (zones_.hear(message, *system, time_s)) show_zones();
  if (const auto* row = body.as<imc::Agreement>()) {
    if (message.header.source != own_id_) return;
    const std::string key = fmt::format("agreement/{}", row->system);
    // An empty row is a lease that has ended.
    return row->name.empty() ? overview_.erase(key) : overview_.put(key, agreement_json(*row));
  }
  hear_answer(*system, message);
  if (system->kind == "boat" && hunts_.hear(message, time_s)) show_hunts();
  if (system->kind == "boat") hear_census(body, time_s);
  if (system->runs_first_release && hunts_.hear_first_release(message, time_s)) show_hunts();
  if (const auto* release = body.as<imc::PeerRelease>(); release != nullptr && system->id == own_id_) {
    const bool is_first = release->is_first == imc::Boolean::true_;
    const auto peer = systems_.find(release->peer);
    if (peer != systems_.end() && std::exchange(peer->second.runs_first_release, is_first) != is_first) show_zones();
    return;
  }
  if (imc::is_one_system(message.header.destination) && body.as<imc::LoggingControl>() == nullptr &&
      !contains(shown_to_all(), body.type()->name))
    return;
  if (body.as<imc::EntityState>() != nullptr) return hear_entity(*system, message, time_s);
  if (body.as<imc::LogBookEntry>() != nullptr) return hear_line(*system, body, time_s);
  if (body.as<imc::CompressedImage>() != nullptr) {
    system->picture = body;
    return system->detail.put("picture", {{"heard", rounded(time_s, 2)}});
  }
  if (const auto* link = body.as<imc::LinkState>(); link != nullptr && system->id == own_id_) {
    const bool is_shown = link->role == imc::LinkState::Role::vessel && !forgotten_.contains(link->peer);
    if (System* peer = is_shown ? system_for(link->peer) : nullptr) {
      // It may have restarted meanwhile, with other tasks.
      if (link->path.empty()) peer->needs_labels = peer->needs_plan = true;
      const bool was_down = peer->is_out_of_reach();
      peer->link = body;
      peer->link_heard_s = time_s;
      show_throttled(*peer, time_s, was_down != peer->is_out_of_reach());
    }
  }
  const auto* plan = body.as<imc::PlanControlState>();
  const auto* before = plan != nullptr ? system->latest<imc::PlanControlState>() : nullptr;
  if (body.as<imc::PlanStatistics>() != nullptr ||
      (before != nullptr && (before->plan_id != plan->plan_id || before->state != plan->state)))
    system->needs_plan = true;
  const bool is_news = update_motion(*system, message, time_s) || changes_activity(*system, body);
  hear_sighting(*system, message, time_s);
  if (!contains(types_without_stream, body.type()->name)) add_to_stream(*system, message, time_s);
  if (contains(shown_to_all(), body.type()->name))
    overview_.put_later(fmt::format("{}/{}", body.type()->name, system->id), heard_json(message, time_s));
  show_throttled(*system, time_s, is_news);
}

// Takes plans and entity labels from any reply, also one that another console has asked for.
void Fleet::hear_answer(System& system, const imc::Message& message) {
  const auto* control = message.body.as<imc::PlanControl>();
  const bool has_plan = control != nullptr && control->type == imc::PlanControl::Type::success;
  if (const imc::Any plan = has_plan ? control->arg : message.body; plan.as<imc::PlanSpecification>() != nullptr) {
    overview_.put_later(fmt::format("plan/{}", system.id),
                        [plan] { return plan_json(*plan.as<imc::PlanSpecification>()); });
  }
  const auto* list = message.body.as<imc::EntityList>();
  if (list == nullptr || list->op != imc::EntityList::Op::report) return;
  system.labels.clear();
  for (const auto& [label, number] : parse_tuples(list->list)) {
    const double id = to_number(number).value_or(-1);
    if (id >= 0 && id < imc::no_entity) system.labels[static_cast<imc::EntityId>(id)] = label.substr(0, 100);
  }
  Json labels = Json::object();
  for (const auto& [id, label] : system.labels) labels[std::to_string(id)] = label;
  system.detail.put("labels", labels);
  for (const auto& [id, entity] : system.entities) show_entity(system, id);
  system.needs_labels = false;
}

void Fleet::show_entity(const System& system, imc::EntityId id) {
  health_.put_later(fmt::format("entity/{}/{}", system.id, id), [&system, id] {
    const System::Entity& entity = system.entities.at(id);
    return Json{{"system", system.id},
                {"label", system.label_of(id)},
                {"state", entity.is_silent ? "silent" : imc::value_name(entity.state, "state")},
                {"description", entity.state.description}};
  });
}

// An entity counts as silent only if the system's other entities were heard meanwhile. If none was, the link is down.
void Fleet::hear_entity(System& system, const imc::Message& message, double time_s) {
  constexpr double gap_s = 10;
  constexpr double silent_after_s = 60;
  imc::EntityState state = *message.body.as<imc::EntityState>();
  state.description.resize(std::min<std::size_t>(state.description.size(), 500));
  const auto [entry, is_new] = system.entities.try_emplace(message.header.source_entity);
  const System::Entity before = std::exchange(entry->second, {state, time_s});
  if (is_new || before.is_silent || before.state.state != state.state ||
      before.state.description != state.description) {
    show_entity(system, entry->first);
    show(system);
  }
  const double last_s = std::exchange(system.entities_heard_s, time_s);
  if (time_s - last_s > gap_s) system.entities_heard_since_s = time_s;
  if (std::floor(last_s) == std::floor(time_s)) return;
  for (auto& [id, entity] : system.entities) {
    if (time_s - std::max(entity.heard_s, system.entities_heard_since_s) > silent_after_s &&
        !std::exchange(entity.is_silent, true))
      show_entity(system, id);
  }
}

void Fleet::hear_line(System& system, const imc::Any& entry, double time_s) {
  const auto& line = *entry.as<imc::LogBookEntry>();
  std::string json = to_line({{"system", system.id},
                              {"time", rounded(line.htime, 3)},
                              {"heard", rounded(time_s, 2)},
                              {"level", imc::value_name(entry, "type")},
                              {"task", line.context.substr(0, 100)},
                              {"text", line.text.substr(0, 1000)}});
  if (line.type != imc::LogBookEntry::Type::info && line.type != imc::LogBookEntry::Type::debug)
    overview_.put_text(fmt::format("warning/{}", warnings_++ % max_warnings), json);
  system.detail.put_text(fmt::format("line/{}", system.log_lines++ % max_lines_each), std::move(json));
}

void Fleet::hear_sighting(const System& system, const imc::Message& message, double time_s) {
  if (const auto* tag = message.body.as<imc::TBRFishTag>()) {
    const Position place{tag->lat, tag->lon};
    const std::string name = study::tag_of(*tag).name();
    tags_.hear(*tag, std::min(message.header.time_s, time_s));
    show_tag(name);
    Json detection{{"system", system.id},
                   {"tag", name},
                   {"time", rounded(message.header.time_s, 3)},
                   {"snr_db", rounded(imc::number_in(message.body, "SNR").value_or(0), 0)},
                   {"data", tag->trans_data}};
    detection = tags_.with_value(tags_.with_names(std::move(detection), name), *tag);
    overview_.put(fmt::format("detection/{}", detections_++ % max_detections),
                  is_somewhere(place) ? with_position(detection, place) : detection);
  } else if (const auto* description = message.body.as<imc::TagDescription>()) {
    if (const auto name = tags_.hear(*description)) show_tag(*name);
  } else if (const auto* ship = message.body.as<imc::AisInfo>()) {
    constexpr double mps_per_knot = 1852.0 / 3600;
    if (!is_somewhere({ship->lat, ship->lon})) return;
    const std::string key = "ship/" + ship->mmsi.substr(0, 40);
    ships_heard_s_[key] = time_s;
    overview_.put(key, with_position({{"mmsi", ship->mmsi.substr(0, 40)},
                                      {"name", ship->name.substr(0, 40)},
                                      {"course_deg", rounded(ship->course, 1)},
                                      {"speed_mps", rounded(ship->speed * mps_per_knot, 2)},
                                      {"length_m", rounded(ship->a + ship->b, 0)},
                                      {"heard", rounded(time_s, 2)}},
                                     {ship->lat, ship->lon}));
    if (const auto old = make_room(ships_heard_s_, max_ships, [](auto& entry) { return entry.second; }))
      overview_.erase(*old);
  } else if (const auto* hunt = message.body.as<imc::HuntState>()) {
    const Position stop{hunt->listened_lat, hunt->listened_lon};
    const auto* before = system.latest<imc::HuntState>();
    if (!is_somewhere(stop) || (before != nullptr && stop == Position{before->listened_lat, before->listened_lon}))
      return;
    const Json json{{"system", system.id}, {"hunt", hunt->hunt}, {"round", hunt->round}, {"heard", rounded(time_s, 2)}};
    overview_.put(fmt::format("stop/{}", stops_++ % max_stops), with_position(json, stop));
  } else if (message.body.as<imc::RemoteSensorInfo>() != nullptr) {
    hear_fish(system, message, time_s);
  }
}

// Each boat sends its own estimate for a ping. The latest ping is shown, by the estimate with the smallest sigma.
void Fleet::hear_fish(const System& system, const imc::Message& message, double time_s) {
  const auto& seen = *message.body.as<imc::RemoteSensorInfo>();
  const Position place{seen.lat, seen.lon};
  if (seen.sensor_class != "fish" || !is_somewhere(place)) return;
  const auto details = imc::SightingDetails::of(seen);
  // Release 0.1 gives only the tag's number, and the fish must not be shown twice.
  const std::string tag = system.runs_first_release ? tags_.full_name(seen.id) : seen.id;
  const std::string key = "fish/" + tag.substr(0, 40);
  if (const std::string bare = "fish/" + seen.id; tag != seen.id && fish_.erase(bare) > 0) {
    overview_.erase(bare);
    if (keeps_past_) dropped_.insert(bare);
  }
  Fish& fish = fish_[key];
  const double later_s = message.header.time_s - fish.stamp_s;
  // After two minutes any estimate is taken, so that one with a wrong future time cannot block the others.
  if (time_s - fish.heard_s < 120 && (later_s < -1 || (later_s < 1 && details.sigma_m > fish.sigma_m))) return;
  fish.stamp_s = message.header.time_s;
  fish.sigma_m = details.sigma_m;
  fish.heard_s = time_s;
  fish.is_unsaved = true;
  fish.track.add(place, time_s);
  overview_.put(key, with_position(tags_.with_names({{"tag", tag.substr(0, 40)},
                                                     {"system", system.id},
                                                     {"depth_m", rounded(-seen.alt, 1)},
                                                     {"sigma_m", rounded(fish.sigma_m, 1)},
                                                     {"receivers", rounded(details.receivers, 0)},
                                                     {"speed_mps", rounded(details.speed_mps, 2)},
                                                     {"heading_deg", rounded(degrees(seen.heading), 0)},
                                                     {"time", rounded(std::min(fish.stamp_s, time_s), 2)}},
                                                    tag),
                                   place));
  if (const auto old = make_room(fish_, max_fish, [](auto& entry) { return entry.second.heard_s; })) {
    overview_.erase(*old);
    if (keeps_past_) dropped_.insert(*old);
  }
}

// A page gets the start of the sheet at once, and the other tags when they are heard.
void Fleet::set_tag_sheet(std::shared_ptr<const study::TagSheet> sheet) {
  constexpr std::size_t shown_at_once = 200;
  tags_.sheet = std::move(sheet);
  const std::vector<study::TagRow>& rows = tags_.sheet->rows();
  for (std::size_t i = 0; i < std::min(rows.size(), shown_at_once); ++i) show_tag(rows[i].tag.name());
}

void Fleet::show_tag(const std::string& tag) {
  if (tags_.find(tag) == nullptr) return;
  overview_.put("tag/" + tag, tags_.json(tag));
  shown_tags_[tag] = detections_;
  if (const auto old = make_room(shown_tags_, max_shown_tags, [](auto& entry) { return entry.second; }))
    overview_.erase("tag/" + *old);
}

void Fleet::add_to_stream(System& system, const imc::Message& message, double time_s) {
  const StreamKey key = stream_of(message);
  if (!system.streams.contains(key)) {
    if (system.streams.size() == max_streams_each) return;
    ++stream_count_;
  }
  System::Stream& stream = system.streams[key];
  stream.latest = {message, time_s};
  system.detail.put_later("stream/" + stream_name(key), heard_json(message, time_s));
  if (!keeps_past_ || (!stream.past.empty() && std::abs(time_s - stream.past.back().first) < 0.9)) return;
  stream.past.emplace_back(time_s, message.body);
  // A message with texts or lists takes more memory, so fewer of them are kept.
  const bool is_heavy = message.body.type()->layout.destroy != nullptr;
  const std::size_t weight = is_heavy ? 1 + imc::packet_size(message.body) / 40 : 1;
  while (stream.past.size() > std::min(max_past_each, max_past_values / stream_count_ / weight))
    stream.past.pop_front();
}

std::string Fleet::tracks_json() const {
  SerialisedMembers members;
  for (const auto& [id, system] : systems_) members.emplace_back(fmt::format("system/{}", id), system.track.json());
  for (const auto& [key, fish] : fish_) members.emplace_back(key, fish.track.json());
  return splice_object(members);
}

std::string Fleet::series_json(const System& system, const std::string& stream, const std::string& field) {
  const auto found = std::ranges::find(system.streams, stream, [](auto& entry) { return stream_name(entry.first); });
  if (found == system.streams.end() || !plotted_in(found->second.latest.message.body, field))
    throw InputError{"{} has sent no stream '{}' with a number '{}'", system.name, stream, field};
  std::vector<Sample> samples;
  samples.reserve(found->second.past.size());
  for (const auto& [time_s, body] : found->second.past)
    samples.emplace_back(time_s, plotted_in(body, field).value_or(NAN));
  return shore::series_json(samples);
}

}  // namespace lutra::shore
