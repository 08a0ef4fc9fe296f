#include "calibration/svg_plot.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

#include "base/text.hpp"

namespace lutra::calibration {
namespace {

// In pixels.
constexpr double panel_width = 540;
constexpr double plot_height = 490;
constexpr double frame_left = 68;
constexpr double frame_right = 520;
constexpr double frame_top = 50;
constexpr double frame_bottom = 360;

// A range that ends on round numbers.
class Axis {
public:
  Axis(double low, double high, double from_px, double to_px) : from_px_{from_px}, to_px_{to_px} {
    constexpr double most_ticks = 7;
    if (!(high > low)) high = low + 1;
    const double decade = std::pow(10, std::floor(std::log10((high - low) / most_ticks)));
    for (const double factor : {10, 5, 2, 1}) {
      if ((high - low) / (factor * decade) <= most_ticks) step_ = factor * decade;
    }
    first_ = std::lround(std::floor(low / step_));
    last_ = std::lround(std::ceil(high / step_));
  }

  double to_px(double value) const {
    return from_px_ +
           (to_px_ - from_px_) * (value / step_ - static_cast<double>(first_)) / static_cast<double>(last_ - first_);
  }

  std::vector<double> ticks() const {
    std::vector<double> values;
    for (long tick = first_; tick <= last_; ++tick) values.push_back(static_cast<double>(tick) * step_);
    return values;
  }

private:
  double from_px_;
  double to_px_;
  double step_ = 1;
  long first_ = 0;
  long last_ = 1;
};

std::string svg_text(double x, double y, std::string_view anchor, std::string_view text, std::string_view more = "") {
  return fmt::format("<text x='{:.1f}' y='{:.1f}' text-anchor='{}' {}>{}</text>\n", x, y, anchor, more,
                     escape_markup(text));
}

std::string svg_line(double x1, double y1, double x2, double y2, std::string_view colour) {
  return fmt::format("<path d='M{:.1f} {:.1f}L{:.1f} {:.1f}' stroke='{}'/>\n", x1, y1, x2, y2, colour);
}

// The points are in pixels.
std::string svg_marks(const Series& series, const std::vector<Series::Point>& points) {
  constexpr std::array colours{"#0072b2", "#d55e00", "#009e73", "#8a8f94"};
  const char* colour = colours.at(static_cast<std::size_t>(series.colour));
  std::string svg;
  if (series.style == Series::Style::dots) {
    for (const auto& [x, y, doubt] : points) {
      svg += fmt::format("<circle cx='{:.1f}' cy='{:.1f}' r='3.5' fill='{}'/>\n", x, y, colour);
      if (doubt != 0) svg += svg_line(x, y - doubt, x, y + doubt, colour);
    }
    return svg;
  }
  for (const Series::Point& point : points) svg += fmt::format("{:.1f},{:.1f} ", point.x, point.y);
  return fmt::format("<polyline points='{}' fill='none' stroke='{}' stroke-width='1.7'{}/>\n", svg, colour,
                     series.style == Series::Style::dashes ? " stroke-dasharray='6 4'" : "");
}

std::string svg_grid(const Panel& panel, const Axis& across, const Axis& up) {
  constexpr std::string_view grid_colour = "#e1e4e8";
  std::string svg;
  for (const double tick : across.ticks()) {
    svg += svg_line(across.to_px(tick), frame_top, across.to_px(tick), frame_bottom, grid_colour);
    svg += svg_text(across.to_px(tick), frame_bottom + 18, "middle", fmt::format("{:g}", tick));
  }
  for (const double tick : up.ticks()) {
    svg += svg_line(frame_left, up.to_px(tick), frame_right, up.to_px(tick), tick == 0 ? "#555" : grid_colour);
    svg += svg_text(frame_left - 7, up.to_px(tick) + 4, "end", fmt::format("{:g}", tick));
  }
  svg += svg_text((frame_left + frame_right) / 2, frame_bottom + 40, "middle", panel.x_label);
  return svg + svg_text(-(frame_top + frame_bottom) / 2, 20, "middle", panel.y_label, "transform='rotate(-90)'");
}

std::string svg_panel(const Panel& panel) {
  std::vector<double> xs;
  std::vector<double> ys{0};
  for (const Series& series : panel.series) {
    for (const auto& [x, y, doubt] : series.points) {
      xs.push_back(x);
      ys.insert(ys.end(), {y - doubt, y + doubt});
    }
  }
  if (xs.empty()) xs.push_back(0);
  const Axis across{std::ranges::min(xs), std::ranges::max(xs), frame_left, frame_right};
  const Axis up{std::ranges::min(ys), std::ranges::max(ys), frame_bottom, frame_top};
  std::string svg = svg_grid(panel, across, up);
  int entries = 0;
  for (const Series& series : panel.series) {
    std::vector<Series::Point> points;
    points.reserve(series.points.size());
    for (const auto& [x, y, doubt] : series.points)
      points.push_back({across.to_px(x), up.to_px(y), up.to_px(y) - up.to_px(y + doubt)});
    svg += svg_marks(series, points);
    if (series.name.empty()) continue;
    const int row = entries / 2;
    const double x = frame_left + 230 * (entries++ % 2);
    const double y = frame_bottom + 68 + 20 * row;
    svg += series.style == Series::Style::dots ? svg_marks(series, {{x + 11, y}})
                                               : svg_marks(series, {{x, y}, {x + 22, y}});
    svg += svg_text(x + 28, y + 4, "start", series.name);
  }
  return svg;
}

}  // namespace

std::string draw_plot(const std::string& title, const std::vector<Panel>& panels) {
  std::string svg = fmt::format(
      "<svg xmlns='http://www.w3.org/2000/svg' width='{0}' height='{1}' viewBox='0 0 {0} {1}' font-family='sans-serif' "
      "font-size='13'>\n<rect width='{0}' height='{1}' fill='white'/>\n",
      panel_width * static_cast<double>(panels.size()), plot_height);
  svg += svg_text(frame_left, 28, "start", title, "font-size='17'");
  double left = 0;
  for (const Panel& panel : panels) {
    svg += fmt::format("<g transform='translate({} 0)'>\n{}</g>\n", left, svg_panel(panel));
    left += panel_width;
  }
  return svg + "</svg>\n";
}

}  // namespace lutra::calibration
