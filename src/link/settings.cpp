#include "link/settings.hpp"

#include "config/value.hpp"
#include "imc/schema.hpp"
#include "link/dials.hpp"
#include "storage/file.hpp"

namespace lutra::link {
namespace {

constexpr std::string_view peer_prefix = "Link Peer ";
constexpr std::size_t max_peers = 1000;

// The default subscription to a vessel: what the shore station must record even when no console is open.
constexpr std::string_view asked_of_vessels =
    "TBRFishTag, TBRTiming, TBRSensor, TagDescription, TrackingSettings, RemoteSensorInfo, StateReport, LogBookEntry";

PeerRole parse_role(const std::string& text) {
  const Names names{"read-only", "vessel", "operator"};
  const auto found = std::ranges::find(names, join(split(to_lower(text), " _-"), "-"));
  if (found == names.end()) throw InputError{"'{}' is none of {}{}", text, join(names), suggestion(text, names)};
  return static_cast<PeerRole>(found - names.begin());
}

std::vector<std::uint16_t> parse_types(std::string_view text) {
  std::vector<std::uint16_t> types;
  std::ranges::transform(split(text), std::back_inserter(types), type_id);
  return types;
}

void read_rule(SendRules& rules, const Setting& setting, const Names& other_keys) {
  at_place(setting.place, setting.key, [&] {
    if (const std::string hint = suggestion(setting.key, other_keys);
        !hint.empty() && !contains(imc::Schema::built_in().names(), setting.key))
      throw InputError{"there is no such key{}", hint};
    rules.configure(type_id(setting.key), setting.value);
  });
}

PeerSettings read_peer(const Config& config, const Section& section, const SendRules& shared) {
  const Names keys{"Address", "Key File", "Role", "Encryption", "Subscribe"};
  PeerSettings peer{.name = std::string{trim(section.name.substr(peer_prefix.size()))}, .rules = shared};
  peer.id = at_place(section.place, section.name, [&] { return id_of(config, peer.name); });
  const auto read = [&](const char* key, const auto& parse, const std::string& otherwise) {
    const Setting* setting = section.find(key);
    return setting == nullptr ? parse(otherwise) : at_place(setting->place, key, [&] { return parse(setting->value); });
  };
  peer.dials = read("Address", parse_dials, "");
  // IMC gives vehicles the ids below 0x4000.
  peer.role = read("Role", parse_role, peer.dials.empty() || peer.id < 0x4000 ? "vessel" : "operator");
  peer.encrypts = read("Encryption", parse_value<bool>, "true");
  peer.subscriptions =
      read("Subscribe", parse_types, peer.role == PeerRole::vessel ? std::string{asked_of_vessels} : "");
  if (const Setting* file = section.find("Key File"); file != nullptr && !file->value.empty()) {
    // The value looks like a key, so the error must not quote it.
    if (file->value.size() >= 64 && file->value.find_first_not_of("0123456789abcdefABCDEF") == std::string::npos)
      throw InputError{file->place,
                       "Key File takes a file's name; a key that stands here would be copied into every log"};
    peer.key_file = std::filesystem::path{file->place.file}.parent_path() / file->value;
  }
  for (const Setting& setting : section.settings) {
    if (setting.key == "Key")
      throw InputError{setting.place, "a key that stands here would be copied into every log; use Key File"};
    if (!contains(keys, setting.key)) read_rule(peer.rules, setting, keys);
  }
  return peer;
}

}  // namespace

imc::SystemId id_of(const Config& config, const std::string& name) {
  const std::string text = config.value("IMC Addresses", name);
  if (text.empty()) throw InputError{"'{}' has no id under [IMC Addresses]", name};
  const int id = parse_value<int>(text);
  if (id < 0 || id > 0xFFFF || !imc::is_one_system(static_cast<imc::SystemId>(id)))
    throw InputError{"{} is not a system's id", text};
  return static_cast<imc::SystemId>(id);
}

std::string Dial::text() const {
  if (carrier == Carrier::mesh) return "mesh";
  return fmt::format("{}://{}:{}", carrier == Carrier::udp ? "udp" : "tcp", host, port);
}

std::vector<PeerSettings> read_peers(const Config& config) {
  SendRules shared;
  if (const Section* section = config.find("Link Rules")) {
    for (const Setting& setting : section->settings) read_rule(shared, setting, {});
  }
  std::vector<PeerSettings> peers;
  for (const Section& section : config.sections()) {
    if (!section.name.starts_with(peer_prefix)) continue;
    if (peers.size() == max_peers) throw InputError{section.place, "there are at most {} peers", max_peers};
    PeerSettings peer = read_peer(config, section, shared);
    if (std::ranges::find(peers, peer.id, &PeerSettings::id) != peers.end())
      throw InputError{section.place, "another peer has the same id as {}", peer.name};
    peers.push_back(std::move(peer));
  }
  return peers;
}

std::set<imc::SystemId> fleet_ids(const Config& config) {
  std::set<imc::SystemId> ids;
  if (const Section* section = config.find("IMC Addresses")) {
    for (const Setting& setting : section->settings) storage::attempt([&] { ids.insert(id_of(config, setting.key)); });
  }
  return ids;
}

std::vector<KeyFile> read_key_files(const std::vector<PeerSettings>& peers,
                                    const std::vector<std::filesystem::path>& files) {
  namespace fs = std::filesystem;
  std::vector<KeyFile> found(peers.size());
  for (std::size_t place = 0; place < peers.size(); ++place) {
    const PeerSettings& peer = peers[place];
    const fs::path& file = files.at(place);
    const auto problem = storage::attempt([&] {
      const bool needs_none = !peer.encrypts && peer.key_file.empty() && !fs::exists(file);
      if (!needs_none && !fs::exists(file))
        throw Error{"there is no key for {}; `lutra keygen {}` makes one", peer.name, file.string()};
      found[place].keys = needs_none ? Keys(1) : read_keys(file);
      if (needs_none) throw Error{"the link to {} has no key, so anyone can pose as it", peer.name};
      if ((fs::status(file).permissions() & fs::perms::others_all) != fs::perms::none)
        throw Error{"every user can read {}; `chmod 600` it", file.string()};
    });
    found[place].problem = problem.value_or("");
  }
  return found;
}

}  // namespace lutra::link
