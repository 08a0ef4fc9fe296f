#include "fleet/checks.hpp"

#include "base/endpoint.hpp"
#include "base/text_file.hpp"
#include "chart/built_in.hpp"
#include "config/value.hpp"
#include "fleet/ids.hpp"
#include "fleet/profiles.hpp"
#include "fleet/system_folder.hpp"
#include "fleet/waters.hpp"
#include "storage/file.hpp"

namespace lutra::fleet {
namespace {

namespace fs = std::filesystem;
using Severity = Finding::Severity;

class CrossCheck {
public:
  explicit CrossCheck(const Fleet& fleet) : fleet_{fleet}, findings_{fleet.findings} {}

  std::vector<Finding> run() && {
    for (const System& system : fleet_.systems) {
      check_addresses(system);
      check_calibration(system);
      check_files(system);
      check_peers(system);
      check_tasks(system);
    }
    for (const char* key : {"Chart", "Tag Sheet", "Zones", "Water Level"}) check_agreement("General", key, false);
    for (const char* key : {"Radio", "Channel", "Routing", "Port"}) check_agreement("Transports.Mesh", key, true);
    attempt([&] { check_places(Waters{fleet_}); });
    attempt([&] { check_secrets(); });
    return std::move(findings_);
  }

private:
  template <class... Args>
  void add(Severity severity, const Place& place, fmt::format_string<Args...> format, Args&&... args) {
    findings_.push_back({severity, place, fmt::format(format, std::forward<Args>(args)...)});
  }

  void attempt(const std::function<void()>& work, Severity severity = Severity::error) {
    if (const auto problem = storage::attempt(work)) add(severity, {}, "{}", *problem);
  }

  // Returns the system that has claimed the thing before, or null.
  const System* claim(const std::string& thing, const System& system) {
    const System* owner = owners_.try_emplace(thing, &system).first->second;
    return owner != &system ? owner : nullptr;
  }

  void check_addresses(const System& system) {
    const Place& place = system.place_of("Address");
    const std::string port = system.config.value("Transports.Link", "Port");
    bool is_heard = false;
    bool may_be_forwarded = false;
    for (const link::Dial& dial : dials_of(system.addresses)) {
      const std::string host = to_lower(dial.host);
      if (const System* owner = claim(fmt::format("address {}:{}", host, dial.port), system))
        return add(Severity::error, place, "{} has the same address as {}: {}", system.name, owner->name, dial.host);
      if (host == "localhost" || host == "0.0.0.0" || Address::parse(host).value_or(Address{}).is_loopback())
        return add(Severity::warning, place, "with {}, the others would call themselves, not {}", host, system.name);
      is_heard = is_heard || port == std::to_string(dial.port);
      may_be_forwarded = may_be_forwarded || dial.port != link::usual_port;
    }
    if (!system.addresses.empty() && !is_heard) {
      add(may_be_forwarded ? Severity::note : Severity::warning, place,
          "{} listens on port {}; write that port in the address, unless a router forwards to it", system.name, port);
    }
    const std::string computer = to_lower(system.ssh.substr(system.ssh.find('@') + 1));
    if (const System* owner = computer.empty() ? nullptr : claim("ssh " + computer, system)) {
      add(Severity::error, system.place_of(system.section.value("SSH").empty() ? "Address" : "SSH"),
          "{} and {} would be pushed to the same computer, {}; give each its own SSH", owner->name, system.name,
          computer);
    }
  }

  // `lutra calibrate` says in a file's first comment what it was fitted to.
  void check_calibration(const System& system) {
    if (system.calibration.empty()) return;
    const Place& place = system.place_of("Calibration");
    const Names words = split(read_text_file(system.calibration), "#, \n");
    const std::string text = join(words, " ");
    if (text.find('=') == std::string::npos && !text.starts_with("The calibration of "))
      add(Severity::warning, place, "Calibration: that file sets nothing");
    if (text.find("the log is of a simulated boat") != std::string::npos)
      add(Severity::error, place, "Calibration: it was fitted to a simulated boat, and must not reach a real one");
    if (text.starts_with("The calibration of ") && words.at(3) != system.name) {
      add(Severity::warning, place, "Calibration: it was measured for {}, not for {}", words[3], system.name);
    } else if (const System* owner = claim("calibration " + fs::canonical(system.calibration).string(), system)) {
      add(Severity::warning, place, "Calibration: {} has the same file, though hulls and loads differ", owner->name);
    }
  }

  void check_files(const System& system) {
    for (const Section& section : system.config.sections()) {
      for (const Setting& setting : section.settings) {
        const fs::path file = file_to_copy(fleet_, setting);
        if (std::error_code ignored; !file.empty() && !fs::is_regular_file(file, ignored))
          add(Severity::error, setting.place, "{}: there is no file {}", setting.key, file.string());
      }
    }
  }

  void check_tasks(const System& system) {
    const auto runs = [&](const char* task) { return is_enabled_in(system.config, task, "Hardware"); };
    const auto place_of = [&](const char* task) {
      const Section* section = system.config.find(task);
      const Setting* enabled = section != nullptr ? section->find("Enabled") : nullptr;
      return enabled != nullptr ? enabled->place : system.place_of("Configuration");
    };
    if (runs("Supervisors.Vehicle") != (system.role == Role::boat)) {
      return add(Severity::error, system.place_of("Configuration"),
                 "{} {} Supervisors.Vehicle, which is what sails a boat", system.name,
                 system.role == Role::boat ? "lacks" : "has");
    }
    if (!runs("Transports.Link"))
      add(Severity::error, place_of("Transports.Link"), "{} lacks Transports.Link, so it has no link to the others",
          system.name);
    if (system.role == Role::boat && !runs("Supervisors.Zones")) {
      add(fleet_.geofence.empty() ? Severity::warning : Severity::error, place_of("Supervisors.Zones"),
          "{} lacks Supervisors.Zones, so it would sail through zones", system.name);
    }
  }

  void check_peers(const System& system) {
    const auto encrypts = [](const Section& section) {
      bool answer = true;
      storage::attempt([&] { answer = parse_value<bool>(section.value("Encryption")); });
      return answer;
    };
    for (const std::string& name : system.peers) {
      const Section* own = system.config.find(peer_section(name));
      const Section* theirs = fleet_.at(name).config.find(peer_section(system.name));
      if (own == nullptr) continue;
      if (theirs == nullptr) {
        add(Severity::warning, own->place, "{0} is a peer of {1}, but {1} is none of {0}", name, system.name);
      } else if (!encrypts(*own) && encrypts(*theirs)) {
        add(Severity::error, own->find("Encryption")->place, "{} does not encrypt, but its peer {} does", system.name,
            name);
      }
    }
  }

  // It blames the line that sets a value for only some.
  void check_agreement(const std::string& section, const std::string& key, bool is_for_mesh) {
    const System* first = nullptr;
    for (const System& system : fleet_.systems) {
      if (is_for_mesh ? !system.has_mesh : system.role == Role::node) continue;
      if (first == nullptr) first = &system;
      if (system.config.value(section, key) == first->config.value(section, key)) continue;
      const System& odd = system.config.value(section, key).empty() ? *first : system;
      return add(Severity::warning, odd.config.find(section)->find(key)->place,
                 "[{}] {} must be the same for {} and {}; set it for all", section, key, first->name, system.name);
    }
  }

  void check_places(const Waters& waters) {
    constexpr double least_apart_m = 20;
    std::vector<const System*> housed;
    std::vector<routing::Homecoming> homes;
    for (const System& boat : fleet_.systems) {
      if (boat.role == Role::boat && boat.home) homes.push_back({boat.name, *boat.home});
    }
    // A home that is off the chart is the mistake, and not a zone that leaves it out.
    std::erase_if(homes, [&](const auto& each) { return !waters.why_not_afloat(each.home).empty(); });
    if (const auto refusal = waters.refuse_zones(homes))
      return add(Severity::error, fleet_.zone_places.at(refusal->zone.name), "{}", refusal->text);
    bool are_afloat = true;
    for (const System& boat : fleet_.systems) {
      const auto shares = [&](const System* other) { return other->home == boat.home; };
      if (boat.role != Role::boat || !boat.home || std::ranges::any_of(housed, shares)) continue;
      const Place& place = boat.place_of("Home");
      if (const std::string why = waters.why_not_afloat(*boat.home); !why.empty()) {
        are_afloat = false;
        add(Severity::error, place, "Home: {} is {}", format_position(*boat.home), why);
      } else if (waters.room_m(*boat.home) < 0) {
        add(Severity::warning, place, "Home: it is not clear of water under {} m, so a boat may stop short of it",
            waters.least_depth_m());
      }
      for (const System* other : housed) {
        if (const double apart_m = distance_m(*other->home, *boat.home); apart_m < least_apart_m) {
          add(Severity::warning, place,
              "Home: it is {:.0f} m from that of {}; give both the same, or {} m between them", apart_m, other->name,
              least_apart_m);
        }
      }
      housed.push_back(&boat);
    }
    if (are_afloat) attempt([&] { choose_start_places(fleet_, waters); }, Severity::warning);
  }

  void check_secrets() {
    const fs::path folder = keys_folder(fleet_);
    const fs::path ids = ids_file(fleet_);
    if (fs::exists(ids) && !fs::exists(folder))
      add(Severity::note, {folder.string()},
          "it is missing; if the fleet has been pushed, copy it from where that was done");
    if (!fs::exists(folder)) return;
    if (!fs::exists(ids)) add(Severity::warning, {ids.string()}, "it is missing, so the ids may change; restore it");
    const Keyring keys = Keyring::read(fleet_);
    for (const std::string& news : keys.news()) add(Severity::note, {folder.string()}, "at the next push, {}", news);
    if ((fs::status(folder).permissions() & (fs::perms::group_all | fs::perms::others_all)) != fs::perms::none)
      add(Severity::warning, {folder.string()}, "other users may be able to read the secrets; `chmod 700` it");
  }

  const Fleet& fleet_;
  std::vector<Finding> findings_;
  std::map<std::string, const System*> owners_;
};

}  // namespace

std::vector<Finding> check_across(const Fleet& fleet) { return CrossCheck{fleet}.run(); }

std::vector<Finding> lacks_for_sea(const Fleet& fleet) {
  std::vector<Finding> notes;
  if (fleet.chart.path.empty()) {
    notes.push_back({Severity::note, {fleet.file().string()}, "there is no Chart, so the boats know nothing of land"});
  } else if (chart::is_built_in(fleet.chart.path)) {
    notes.push_back({Severity::note, fleet.chart.place, "this chart is invented; real boats need one of their waters"});
  }
  const System& station = fleet.station();
  const auto is_cut_off = [&](const System& system) {
    const auto dials = [](const System& from, const System& to) {
      const Names addresses = split(from.config.value(peer_section(to.name), "Address"));
      return !addresses.empty() && !(from.is_gateway && addresses == Names{"mesh"});
    };
    return &system != &station && !dials(system, station) && !dials(station, system);
  };
  if (const auto found = std::ranges::find_if(fleet.systems, is_cut_off); found != fleet.systems.end()) {
    notes.push_back({Severity::note, station.place,
                     fmt::format("the station has no Address, so a real {} could not call it", found->name)});
  }
  return notes;
}

}  // namespace lutra::fleet
