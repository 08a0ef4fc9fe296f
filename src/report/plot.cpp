#include "report/plot.hpp"

#include <algorithm>
#include <array>

#include "base/time.hpp"

namespace lutra::report {
namespace {

constexpr double day_s = 86400;

std::vector<double> multiples_within(Extent extent, double step) {
  std::vector<double> values;
  const double first = std::ceil(extent.low / step - 1e-9);
  const int count = static_cast<int>(std::clamp(std::floor(extent.high / step + 1e-9) - first + 1, 0.0, 100.0));
  values.reserve(count);
  for (int i = 0; i < count; ++i) values.push_back((first + i) * step);
  return values;
}

std::vector<Tick> number_ticks(Extent extent, double step) {
  std::vector<Tick> ticks;
  const int decimals = std::max(0, static_cast<int>(-std::floor(std::log10(step) + 1e-9)));
  for (const double value : multiples_within(extent, step)) ticks.push_back({value, figure(value, decimals)});
  return ticks;
}

double round_time_step_s(double least_s) {
  for (const double step_s : {5, 10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200}) {
    if (step_s >= least_s) return step_s;
  }
  return day_s * round_step(std::max(1.0, least_s / day_s));
}

}  // namespace

const char* colour_of(std::size_t index) {
  constexpr std::array colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#222222", "#e69f00"};
  return colours.at(index % colours.size());
}

Axis Axis::of_numbers(Extent extent, std::string title, int steps) {
  if (extent.is_empty()) extent = {0, 0};
  if (extent.length() < 1e-6) extent.high = extent.low + 1;
  const double step = round_step(extent.length() / steps);
  extent = {std::floor(extent.low / step + 1e-9) * step, std::ceil(extent.high / step - 1e-9) * step};
  return {extent, std::move(title), number_ticks(extent, step)};
}

Axis Axis::of_time(Extent extent, const std::string& time_name, int steps) {
  if (extent.is_empty()) extent = {0, 0};
  if (extent.length() < 20) extent = {extent.low - 10, extent.high + 10};
  if (!has_date(extent.high))
    return {extent, time_name.empty() ? "" : "Time (s)", number_ticks(extent, round_step(extent.length() / steps))};
  const double step_s = round_time_step_s(extent.length() / steps);
  Axis axis{extent};
  for (const double time_s : multiples_within(extent, step_s)) {
    const char* format = step_s >= 100 * day_s           ? "%b %Y"
                         : std::fmod(time_s, day_s) == 0 ? "%-d %b"
                         : step_s >= 60                  ? "%H:%M"
                                                         : "%H:%M:%S";
    axis.ticks.push_back({time_s, format_utc(time_s, format)});
  }
  const std::string first = format_utc(extent.low, "%-d %b %Y");
  const std::string last = format_utc(extent.high, "%-d %b %Y");
  if (!time_name.empty()) axis.title = fmt::format("{}{} ({})", first, first == last ? "" : " to " + last, time_name);
  return axis;
}

Plot::Plot(Size size, Axis x, Axis y) : size_{size}, x_{std::move(x)}, y_{std::move(y)} {}

double Plot::x_px(double x) const {
  const double share = std::clamp((x - x_.extent.low) / x_.extent.length(), 0.0, 1.0);
  return std::lerp(size_.left_px, size_.width_px - right_px, share);
}

double Plot::y_px(double y) const {
  const double share = std::clamp((y - y_.extent.low) / y_.extent.length(), 0.0, 1.0);
  return std::lerp(bottom_px(), top_px, y_.is_reversed ? 1 - share : share);
}

void Plot::add_bins(const std::vector<Bin>& bins, std::size_t count, const char* colour) {
  std::vector<double> gaps;
  for (std::size_t i = 1; i < bins.size(); ++i) gaps.push_back(bins[i].x - bins[i - 1].x);
  const double width = x_.extent.length() / static_cast<double>(count);
  const double longest_gap = std::min(5 * quantile(gaps, 0.5), std::max(3 * width, x_.extent.length() / 10));
  std::string band;
  std::string line;
  for (std::size_t i = 0; i < bins.size(); ++i) {
    const Bin& bin = bins[i];
    const double x = x_px(bin.x);
    if (std::abs(y_px(bin.high) - y_px(bin.low)) >= 1) {
      const double middle = x_.extent.low + (static_cast<double>(x_.extent.part_of(bin.x, count)) + 0.5) * width;
      band += fmt::format("M{:.1f} {:.0f}V{:.0f}", x_px(middle), y_px(bin.low), y_px(bin.high));
    }
    // A stroke of no length makes a bin that stands alone a dot.
    const bool starts = i == 0 || gaps[i - 1] > longest_gap;
    line += fmt::format("{}{:.1f} {:.1f}{}", starts ? "M" : "L", x, y_px(bin.median), starts ? "h0" : "");
  }
  shapes_ += html(R"(<g stroke="{}"><path class="band" stroke-width="{:.2f}" d="{}"/><path class="line" d="{}"/></g>)",
                  colour, x_px(x_.extent.low + width) - x_px(x_.extent.low), band, line);
}

Markup Plot::svg(std::string_view about) const {
  const double right = size_.width_px - right_px;
  std::string grid;
  Markup labels;
  for (const Tick& tick : x_.ticks) {
    grid += fmt::format("M{:.1f} {:.0f}V{:.0f}", x_px(tick.value), top_px, bottom_px() + 4);
    labels +=
        html(R"(<text class="mid" x="{:.0f}" y="{:.0f}">{}</text>)", x_px(tick.value), bottom_px() + 16, tick.label);
  }
  for (const Tick& tick : y_.ticks) {
    grid += fmt::format("M{:.0f} {:.1f}H{:.0f}", size_.left_px - 4, y_px(tick.value), right);
    labels += html(R"(<text class="end" x="{:.0f}" y="{:.0f}">{}</text>)", size_.left_px - 7, y_px(tick.value) + 4,
                   tick.label);
  }
  labels += html(R"(<text class="title" x="{:.0f}" y="13">{}</text>)", size_.left_px, y_.title);
  if (!x_.title.empty()) {
    labels += html(R"(<text class="mid" x="{:.0f}" y="{:.0f}">{}</text>)", (size_.left_px + right) / 2,
                   size_.height_px - 5, x_.title);
  }
  return html(R"(<svg class="plot" viewBox="0 0 {:.0f} {:.0f}" role="img" aria-label="{}"><path class="grid" d="{}"/>)"
              R"(<path class="axis" d="M{:.0f} {:.0f}V{:.0f}H{:.0f}"/>{}{}</svg>)"
              "\n",
              size_.width_px, size_.height_px, about, grid, size_.left_px, top_px, bottom_px(), right, shapes_, labels);
}

}  // namespace lutra::report
