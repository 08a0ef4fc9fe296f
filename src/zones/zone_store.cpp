#include "zones/zone_store.hpp"

#include <algorithm>

#include "base/text_file.hpp"
#include "config/ini_reader.hpp"
#include "storage/damage.hpp"
#include "storage/file.hpp"
#include "zones/zone_file.hpp"

namespace lutra::zones {
namespace {

constexpr Format stored_format{"zones", 1};
constexpr std::size_t most_stored_bytes = 1 << 20;

}  // namespace

SentZones SentZones::of(Zones zones, std::uint32_t sent_at_s, std::string_view author, const Zones& configured) {
  SentZones sent{std::move(zones), sent_at_s, {}, configured.digest()};
  // The file has no quoting, and its reader takes a broken letter for another encoding.
  if (author.size() <= max_name_bytes) sent.author = join(split(decode_text(one_line(author)), "#;|$"), " ");
  for (const Zone& zone : sent.zones.all()) {
    if (configured.find(zone.name) == nullptr) sent.added.push_back(section_of(zone));
  }
  return sent;
}

Zones SentZones::in_force(const Zones& configured) const {
  if (configured.digest() == configured_digest) return zones;
  Zones merged = configured;
  for (const Zone& zone : zones.all()) {
    if (contains(added, section_of(zone)) && configured.find(zone.name) == nullptr) merged.add(zone);
  }
  return merged;
}

SentZones parse_sent_zones(std::string_view text, const std::filesystem::path& file) {
  stored_format.check_mark(file, text);
  Config config;
  read_ini_text(config, decode_text(text, file.string()), file);
  const auto value = [&](std::string_view key) { return config.value("Sent", key); };
  const double sent_at_s = to_number(value("Time")).value_or(0);
  Zones zones = zones_in(config);
  // The digest comes last in the file, so it also shows a file that is cut off.
  if (sent_at_s < 1 || sent_at_s > UINT32_MAX || value("Digest") != (zones.empty() ? "none" : zones.digest()))
    throw InputError{Place{file.string()}, "its zones do not match its digest"};
  return {std::move(zones), static_cast<std::uint32_t>(sent_at_s), value("Author"), value("Configured Digest"),
          split(value("Added"))};
}

void write_sent_zones(const std::filesystem::path& file, const SentZones& sent) {
  try {
    stored_format.check_mark(file, storage::read_stored_bytes(file, most_stored_bytes).value_or(""));
  } catch (const NewerFormat&) {
    throw;
  } catch (const InputError&) {
    storage::set_aside(file);
  }
  storage::replace_file(
      file, as_bytes(fmt::format(
                "{}\n{}\n[Sent]\nTime = {}\nAuthor = {}\nConfigured Digest = {}\nAdded = {}\nDigest = {}\n",
                stored_format.mark(), to_ini(sent.zones), sent.sent_at_s, sent.author, sent.configured_digest,
                join(sent.added), sent.zones.empty() ? "none" : sent.zones.digest())));
}

StoredZones load_sent_zones(const std::filesystem::path& file, const Zones& configured) {
  StoredZones stored;
  const auto problem = storage::attempt([&] {
    const auto text = storage::read_stored_bytes(file, most_stored_bytes);
    if (!text) return;
    if (text->empty()) {
      stored.loss = "the stored zones have been lost";
      return;
    }
    SentZones sent;
    try {
      sent = parse_sent_zones(*text, file);
    } catch (const NewerFormat&) {
      throw;
    } catch (const InputError&) {
      stored.loss = storage::set_aside_and_describe(file, "it holds no whole zones", "the station sends them again");
      return storage::replace_file(file, {});
    }
    stored.has_new_configuration = sent.configured_digest != configured.digest();
    stored.sent = SentZones::of(sent.in_force(configured), sent.sent_at_s, sent.author, configured);
    if (stored.has_new_configuration) write_sent_zones(file, *stored.sent);
  });
  // If only the writing has failed, the next start comes to the same zones.
  if (problem && !stored.sent && stored.loss.empty()) stored.loss = "the stored zones cannot be used: " + *problem;
  return stored;
}

Zones zones_in_force(const Zones& configured, const std::filesystem::path& db_folder) {
  const std::filesystem::path file = db_folder / stored_file_name;
  const auto text = storage::read_stored_bytes(file, most_stored_bytes);
  return text && !text->empty() ? parse_sent_zones(*text, file).in_force(configured) : configured;
}

}  // namespace lutra::zones
