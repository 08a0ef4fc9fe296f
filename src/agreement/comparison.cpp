#include "agreement/comparison.hpp"

#include <algorithm>
#include <array>

#include "imc/codec.hpp"

namespace lutra::agreement {
namespace {

struct PartFields {
  std::uint8_t bit;
  std::string_view is;
  std::string_view file_has;
  Digest imc::HeldDigests::* held;
  Digest imc::ExpectedDigests::* expected;
};

using Held = imc::HeldDigests;
using Expected = imc::ExpectedDigests;

constexpr std::array<PartFields, 4> part_fields{{
    {Part::chart, "chart is", "chart's file has", &Held::chart, &Expected::chart},
    {Part::sheet, "tag sheet is", "tag sheet's file has", &Held::sheet, &Expected::sheet},
    {Part::zones, "zones are", "zones' file has", &Held::zones, &Expected::zones},
    {Part::configuration, "configuration is", "configuration's files have", &Held::configuration,
     &Expected::configuration},
}};

std::string cause_of(const PartFields& part, const Held& held, const Expected& expected, std::string_view judge) {
  if ((held.unreadable & part.bit) != 0) return fmt::format("its {} unreadable", part.is);
  const bool is_stale = (held.stale & part.bit) != 0;
  if (held.*part.held == expected.*part.expected)
    return is_stale ? fmt::format("its {} changed since it started, so restart it", part.file_has) : "";

  const bool is_configuration = part.bit == Part::configuration;
  const std::string who_has = (expected.from_boats & part.bit) != 0
                                  ? "other boats have"
                                  : fmt::format("{} {}", judge, is_configuration ? "expects" : "has");
  std::string cause = fmt::format("its {} {}, but {} {}", part.is, digest_text(held.*part.held), who_has,
                                  digest_text(expected.*part.expected));
  if (is_configuration && !held.changed_keys.empty()) cause += fmt::format(" ({})", one_line(held.changed_keys));
  if (is_stale) cause += fmt::format(" (its {} changed since it started)", part.file_has);
  return cause;
}

// The boat's own digest only if more boats hold it than any other.
std::optional<Digest> of_most_boats(const PartFields& part, const Held* boat, std::span<const Held* const> others) {
  std::map<Digest, int> votes;
  for (const Held* other : others) {
    if ((other->unreadable & part.bit) == 0) votes[other->*part.held] += 2;
  }
  if (boat != nullptr) votes[boat->*part.held] += 1;
  if (votes.empty()) return std::nullopt;
  return std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; })->first;
}

}  // namespace

Difference compare(const imc::HeldDigests& held, const imc::ExpectedDigests& expected, std::string_view judge) {
  Difference difference;
  for (const PartFields& part : part_fields) {
    std::string cause = (expected.compared & part.bit) != 0 ? cause_of(part, held, expected, judge) : "";
    if (cause.empty()) continue;
    difference.parts |= part.bit;
    difference.causes.push_back(std::move(cause));
  }
  return difference;
}

imc::ExpectedDigests expect_of_boat(const imc::HeldDigests& station, const imc::HeldDigests* boat,
                                    std::span<const imc::HeldDigests* const> others, Digest configuration) {
  Expected expected{station.release, station.chart, station.sheet, station.zones, configuration, all_parts};
  if (configuration == 0) expected.compared &= ~Part::configuration;
  for (const PartFields& part : std::span{part_fields}.first(2)) {
    const bool may_have_none = configuration != 0 && (station.unreadable & part.bit) == 0;
    if (station.*part.held != 0 || may_have_none) continue;
    const auto digest = of_most_boats(part, boat, others);
    if (!digest) expected.compared &= ~part.bit;
    expected.from_boats |= part.bit;
    expected.*part.expected = digest.value_or(0);
  }
  return expected;
}

bool is_same(const imc::Any& one, const imc::Any& other) {
  return imc::encode_payload(one) == imc::encode_payload(other);
}

void put_held(imc::Agreement& row, const imc::HeldDigests& held) {
  row.release = held.release;
  row.chart = held.chart;
  row.sheet = held.sheet;
  row.zones = held.zones;
  row.configuration = held.configuration;
  row.stale = held.stale;
  row.unreadable = held.unreadable;
  row.changed_keys = held.changed_keys;
  row.zones_file = held.zones_file;
}

imc::HeldDigests held_in(const imc::Agreement& row) {
  return {row.release, row.chart,      row.sheet,        row.zones,     row.configuration,
          row.stale,   row.unreadable, row.changed_keys, row.zones_file};
}

}  // namespace lutra::agreement
