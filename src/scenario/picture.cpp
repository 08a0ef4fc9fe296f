#include "scenario/picture.hpp"

#include <fmt/format.h>

namespace lutra::scenario {
namespace {

constexpr double width_px = 900;
constexpr double height_px = 700;
constexpr double margin_px = 70;

// Okabe and Ito's palette, which people with colour blindness can tell apart.
constexpr std::array colours{"#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"};

class View {
public:
  void include(const std::vector<NorthEast>& points_m) {
    for (const NorthEast point : points_m) {
      low_ = {std::min(low_.north, point.north), std::min(low_.east, point.east)};
      high_ = {std::max(high_.north, point.north), std::max(high_.east, point.east)};
    }
  }

  double pixels_per_m() const {
    constexpr double least_span_m = 20;
    const NorthEast span_m = high_ - low_;
    return std::min((width_px - 2 * margin_px) / std::max(span_m.east, least_span_m),
                    (height_px - 2 * margin_px) / std::max(span_m.north, least_span_m));
  }

  std::pair<double, double> place(NorthEast point_m) const {
    const NorthEast from_centre_px = (point_m - (low_ + high_) * 0.5) * pixels_per_m();
    return {width_px / 2 + from_centre_px.east, height_px / 2 - from_centre_px.north};
  }

  std::string line(const std::vector<NorthEast>& points_m, std::string_view style) const {
    std::string points;
    for (const NorthEast point : points_m)
      points += fmt::format("{:.1f},{:.1f} ", place(point).first, place(point).second);
    return fmt::format("<polyline points=\"{}\" fill=\"none\" stroke-linejoin=\"round\" {}/>\n", points, style);
  }

  std::string dot(NorthEast point_m, std::string_view style) const {
    return fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" {}/>\n", place(point_m).first, place(point_m).second,
                       style);
  }

private:
  NorthEast low_{HUGE_VAL, HUGE_VAL};
  NorthEast high_{-HUGE_VAL, -HUGE_VAL};
};

std::string scale_bar(const View& view) {
  const double longest_m = width_px / 5 / view.pixels_per_m();
  const double decade_m = std::pow(10, std::floor(std::log10(longest_m)));
  const double length_m = decade_m * (longest_m >= 5 * decade_m ? 5 : longest_m >= 2 * decade_m ? 2 : 1);
  const double length_px = length_m * view.pixels_per_m();
  return fmt::format(
      "<path d=\"M24 {0}v6h{1:.1f}v-6\" fill=\"none\" stroke=\"#14212b\"/><text x=\"{2:.0f}\" y=\"{3}\">{4} m · north "
      "is up · dashed: plan · "
      "solid: true track, from the ring to the dot</text>\n",
      height_px - 28, length_px, 34 + length_px, height_px - 21, length_m);
}

}  // namespace

std::string draw_tracks(const std::string& title, const std::vector<std::pair<std::string, const Score*>>& vessels) {
  View view;
  for (const auto& [name, score] : vessels) {
    view.include(score->track_m());
    for (const auto& route : score->routes_m()) view.include(route);
  }
  std::string svg = fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {0} {1}\" width=\"{0}\" height=\"{1}\" "
      "font-family=\"sans-serif\" font-size=\"14\" fill=\"#14212b\">\n"
      "<rect width=\"{0}\" height=\"{1}\" fill=\"#f2f7fa\"/><text x=\"24\" y=\"36\" font-size=\"20\">{2}</text>\n",
      width_px, height_px, escape_markup(title));
  std::size_t index = 0;
  for (const auto& [name, score] : vessels) {
    const char* colour = colours.at(index % colours.size());
    for (const auto& route : score->routes_m()) {
      svg += view.line(route, R"(stroke="#6b7a86" stroke-dasharray="6 5")");
      for (const NorthEast waypoint : route) svg += view.dot(waypoint, R"(r="3" fill="#6b7a86")");
    }
    svg += view.line(score->track_m(), fmt::format(R"(stroke="{}" stroke-width="2")", colour));
    svg += view.dot(score->track_m().front(), fmt::format(R"(r="6" fill="none" stroke="{}" stroke-width="2")", colour));
    svg += view.dot(score->track_m().back(), fmt::format(R"(r="6" fill="{}")", colour));
    svg += fmt::format("<text x=\"{}\" y=\"{}\" text-anchor=\"end\" fill=\"{}\">{}</text>\n", width_px - 24,
                       36 + 20 * index++, colour, escape_markup(name));
  }
  return svg + scale_bar(view) + "</svg>\n";
}

}  // namespace lutra::scenario
