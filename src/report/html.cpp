#include "report/html.hpp"

#include <algorithm>
#include <cmath>

#include "base/time.hpp"

namespace lutra::report {

std::string grouped(std::size_t count) {
  return count < 1000 ? fmt::format("{}", count) : fmt::format("{},{:03}", grouped(count / 1000), count % 1000);
}

std::string counted(std::size_t count, std::string_view one, std::string_view many) {
  if (count != 1 && many.empty()) return fmt::format("{} {}s", grouped(count), one);
  return fmt::format("{} {}", grouped(count), count == 1 ? one : many);
}

std::string figure(double value, int decimals) {
  if (!std::isfinite(value)) return "–";
  const std::string digits = fmt::format("{:.{}f}", std::abs(value), decimals);
  return value < 0 && digits.find_first_of("123456789") != std::string::npos ? "−" + digits : digits;
}

std::string spelt_duration(double seconds) {
  if (seconds < 100) return fmt::format("{:.3g} s", seconds < 10 ? std::round(seconds * 10) / 10 : std::round(seconds));
  if (seconds < 6000) return fmt::format("{:.0f} min", seconds / 60);
  if (seconds < 48 * 3600) return fmt::format("{:.2g} h", seconds / 3600);
  return fmt::format("{:.{}f} days", seconds / 86400, seconds < 10 * 86400 ? 1 : 0);
}

std::string spelt_time(double time_s) {
  return has_date(time_s) ? format_utc(time_s, "%Y-%m-%d %H:%M:%S") : fmt::format("{:.0f} s", time_s);
}

std::string shortened(std::string_view text, std::size_t most) {
  std::vector<std::size_t> starts;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if ((static_cast<unsigned char>(text[i]) & 0xC0) != 0x80) starts.push_back(i);
  }
  if (starts.size() <= most) return std::string{text};
  return fmt::format("{}…{}", text.substr(0, starts[(most - 1) / 2]), text.substr(starts[starts.size() - most / 2]));
}

std::string listed(const Names& names, std::size_t most) {
  if (names.size() <= most) return join(names);
  return fmt::format("{} and {} more", join(std::span{names}.first(most)), grouped(names.size() - most));
}

void HtmlTable::add(std::vector<Markup> cells) {
  if (rows_.size() == most_rows) {
    ++left_out_;
    return;
  }
  cells.resize(headings_.size());
  rows_.push_back(std::move(cells));
}

Markup HtmlTable::markup() const {
  if (rows_.empty()) return {};
  Markup head;
  std::vector<Markup> lines(rows_.size());
  for (std::size_t column = 0; column < headings_.size(); ++column) {
    if (std::ranges::all_of(rows_, [&](const auto& row) { return row[column].empty() || row[column].str() == "–"; }))
      continue;
    const bool is_number = headings_[column].starts_with('#');
    const Markup kind = Markup::raw(is_number ? R"( class="n")" : "");
    head += html("<th{}>{}</th>", kind, headings_[column].substr(is_number ? 1 : 0));
    for (std::size_t row = 0; row < rows_.size(); ++row) lines[row] += html("<td{}>{}</td>", kind, rows_[row][column]);
  }
  Markup body;
  for (const Markup& line : lines) body += html("<tr>{}</tr>\n", line);
  Markup table =
      html("<div class=\"table\"><table><thead><tr>{}</tr></thead>\n<tbody>{}</tbody></table></div>\n", head, body);
  if (left_out_ > 0) table += html("<p class=\"note\">The table leaves out {} more.</p>\n", grouped(left_out_));
  return table;
}

}  // namespace lutra::report
