#include "agreement/digests.hpp"

#include <algorithm>
#include <charconv>

#include "chart/built_in.hpp"
#include "chart/chart.hpp"
#include "config/ini_reader.hpp"
#include "kit/chart_keys.hpp"
#include "kit/general_keys.hpp"
#include "storage/digest.hpp"
#include "storage/file_digest.hpp"
#include "study/tag_sheet.hpp"
#include "zones/zone_file.hpp"

namespace lutra::agreement {
namespace {

constexpr std::size_t digest_letters = 8;

std::optional<Digest> parse_digest(std::string_view hex) {
  Digest digest = 0;
  const auto [end, error] = std::from_chars(hex.begin(), hex.end(), digest, 16);
  if (hex.size() != digest_letters || error != std::errc{} || end != hex.end()) return std::nullopt;
  return std::max<Digest>(digest, 1);
}

Digest digest_of_lines(Names lines) {
  std::ranges::sort(lines);
  return parse_digest(to_hex(storage::sha256(as_bytes(join(lines, "\n")))).substr(0, digest_letters)).value();
}

// Fewer digits than a double has, so that the last bit of a conversion cannot tell two processors apart.
std::string spelt(std::optional<double> number) { return number ? fmt::format("{:.12g}", *number + 0.0) : ""; }

std::string spelt(const study::TagRow& row) {
  Names cells{row.tag.name(), row.name, row.species, row.sensor.quantity, row.sensor.unit, row.release_site};
  for (std::string& cell : cells) cell = one_line(cell);
  const auto& place = row.release_place;
  for (const std::optional<double> number :
       {std::optional<double>{row.frequency_khz}, std::optional{row.shortest_interval_s},
        std::optional{row.longest_interval_s}, row.sensor.slope, std::optional{row.sensor.intercept},
        row.release_time_s, place ? std::optional{place->lat_rad} : std::nullopt,
        place ? std::optional{place->lon_rad} : std::nullopt})
    cells.push_back(spelt(number));
  for (const double interval_s : row.intervals_s) cells.push_back(spelt(interval_s));
  return join(cells, "\t");
}

// So "0.50,2" is the same as "0.5, 2". A whole number with a leading zero may be octal, and stays as it is.
std::string spelt(const Setting& setting) {
  const std::string key = to_lower(setting.key);
  const auto names_it = [&](std::string_view word) { return key.find(word) != key.npos && !key.ends_with("file"); };
  // A short digest would let anyone who knows the other keys try passwords.
  if (std::ranges::any_of(Names{"password", "passphrase", "secret", "token"}, names_it)) return "";
  Names items = split(setting.value);
  for (std::string& item : items) {
    const bool may_be_octal = item.starts_with('0') && item.find('.') == item.npos;
    if (const auto number = to_number(item); number && !may_be_octal) item = spelt(number);
    const std::size_t scheme = item.find("://");
    if (const std::size_t at = item.rfind('@'); scheme < at && at != item.npos) item.erase(scheme, at - scheme);
  }
  for (const auto& [name, value] : setting.attributes) items.push_back(fmt::format("{{{}:{}}}", name, value));
  return join(items);
}

}  // namespace

std::string digest_text(Digest digest) { return digest == 0 ? "none" : fmt::format("{:08x}", digest); }

Digest chart_digest(const std::filesystem::path& file) {
  if (file.empty()) return 0;
  if (chart::is_built_in(file)) return digest_of_lines({file.string()});
  // It must open. But the digest that it holds was made at the import, and would not show later damage.
  const chart::Chart opened{file};
  return parse_digest(storage::sha256_of_file(file, file_size(file)).substr(0, digest_letters)).value();
}

Digest sheet_digest(const study::TagSheet& sheet) {
  Names lines;
  for (const study::TagRow& row : sheet.rows()) lines.push_back(spelt(row));
  return lines.empty() ? 0 : digest_of_lines(std::move(lines));
}

Digest zones_digest(std::string_view hex) { return parse_digest(hex.substr(0, digest_letters)).value_or(0); }

Digest configuration_digest(const Config& config) {
  Names lines;
  for (const Section& section : config.sections()) {
    // Lutra switches this task on by itself when systemd watches it.
    if (section.name == "Supervisors.ServiceWatchdog") continue;
    // An empty section counts too, since one names a peer of the link.
    if (section.settings.empty()) lines.push_back(section.name);
    for (const Setting& setting : section.settings)
      lines.push_back(fmt::format("{}\t{}\t{}", section.name, setting.key, spelt(setting)));
  }
  return digest_of_lines(std::move(lines));
}

Digests digests_of(const Config& config) {
  const std::filesystem::path sheet = kit::named_file(config, "General", "Tag Sheet");
  return {.chart = chart_digest(kit::chart_path(config)),
          .sheet = sheet.empty() ? 0 : sheet_digest(study::TagSheet::read(sheet)),
          .zones = zones_digest(zones::configured_zones(config).digest()),
          .configuration = configuration_digest(config)};
}

Digests digests_of_profile(const std::filesystem::path& file) {
  Config config;
  read_ini_file(config, file);
  return digests_of(config);
}

void list_configuration(Config& station, const std::string& system, Digest digest) {
  station.section(fleet_section)[system].value = "0x" + digest_text(digest);
}

std::map<std::string, Digest> listed_configurations(const Config& config) {
  std::map<std::string, Digest> listed;
  const Section* section = config.find(fleet_section);
  if (section == nullptr) return listed;
  for (const Setting& setting : section->settings) {
    const auto digest = setting.value.starts_with("0x") ? parse_digest(setting.value.substr(2)) : std::nullopt;
    if (!digest) throw InputError{setting.place, "'{}' is not a digest like 0x1f3a90c2", setting.value};
    listed[setting.key] = *digest;
  }
  return listed;
}

}  // namespace lutra::agreement
