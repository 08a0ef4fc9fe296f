#include "agreement/table.hpp"

#include <algorithm>
#include <set>

namespace lutra::agreement {
namespace {

using RowVerdict = imc::Agreement::Verdict;

std::string_view state_of(const imc::Agreement& row) {
  if (row.in_touch != imc::Boolean::true_) return "UNREACHABLE";
  switch (row.verdict) {
    case RowVerdict::agrees: return "agrees";
    case RowVerdict::disagrees: return "DISAGREES";
    case RowVerdict::no_digests: return "NOT COMPARED";
    case RowVerdict::alone: return "";
    default: return "NOT KNOWN";
  }
}

bool is_well(const imc::Agreement& row) { return state_of(row) == "agrees" || state_of(row).empty(); }

std::string cell_of(const imc::Agreement& row, Digest digest, std::uint8_t part) {
  return has_digests(row) ? digest_text(digest) + ((row.differing & part) != 0 ? "*" : "") : "-";
}

std::string sentence_of(const imc::Agreement& row) {
  const bool is_heard = row.in_touch == imc::Boolean::true_;
  if (row.verdict == RowVerdict::disagrees) return row.detail + (is_heard ? "" : " (when it was last heard)");
  const bool is_from_earlier = !is_heard && (row.verdict != RowVerdict::unknown);
  return fmt::format("{}: {}", row.name,
                     is_from_earlier ? "its link is down; the table shows it as last heard" : row.detail);
}

}  // namespace

void judge_by_fleet(imc::Agreement& row, const Digests& given, const imc::Agreement& station, std::string_view file) {
  if (!has_digests(row)) return;
  imc::HeldDigests held = held_in(row);
  held.zones = held.zones_file;
  Difference difference =
      compare(held, {"", given.chart, given.sheet, given.zones, given.configuration, all_parts}, file);
  // An operator may send other zones than the file's. All must then have the station's.
  if ((difference.parts & Part::zones) == 0 && has_digests(station) && station.zones_file == given.zones) {
    const Difference in_force = compare(held_in(row), {.zones = station.zones, .compared = Part::zones}, station.name);
    difference.parts |= in_force.parts;
    difference.causes.insert(difference.causes.end(), in_force.causes.begin(), in_force.causes.end());
  }
  row.differing = difference.parts;
  row.verdict = difference.parts == 0 ? RowVerdict::agrees : RowVerdict::disagrees;
  row.detail = difference.parts == 0 ? "" : fmt::format("{} disagrees: {}", row.name, join(difference.causes, "; "));
}

bool all_agree(std::span<const imc::Agreement> rows) { return std::ranges::all_of(rows, is_well); }

Names table_lines(std::span<const imc::Agreement> rows) {
  std::size_t name_width = 6;
  for (const imc::Agreement& row : rows) name_width = std::max(name_width, row.name.size());
  Names lines;
  const auto add = [&](std::string_view name, const auto&... cells) {
    lines.emplace_back(trim(fmt::format("{:<{}}  {:<15} {:<11}{:<11}{:<11}{:<15}{}", name, name_width, cells...)));
  };
  Names sentences;
  std::set<std::string> releases;
  add("system", "release", "chart", "sheet", "zones", "configuration", "");
  for (const imc::Agreement& row : rows) {
    add(row.name, row.release.empty() ? "-" : row.release, cell_of(row, row.chart, Part::chart),
        cell_of(row, row.sheet, Part::sheet), cell_of(row, row.zones, Part::zones),
        cell_of(row, row.configuration, Part::configuration), state_of(row));
    if (!is_well(row)) sentences.push_back(sentence_of(row) + ".");
    if (!row.release.empty()) releases.insert(row.release);
  }
  if (releases.size() > 1) sentences.emplace_back("The releases differ. That alone keeps no boat from sailing.");
  if (!rows.empty() && rows.front().zones != rows.front().zones_file)
    sentences.emplace_back("The zones in force were sent by an operator, and are not those of the configuration.");
  if (!sentences.empty()) lines.emplace_back();
  lines.insert(lines.end(), sentences.begin(), sentences.end());
  for (std::string& line : lines) line = one_line(line);
  return lines;
}

}  // namespace lutra::agreement
