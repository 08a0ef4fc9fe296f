#include "chart/drawing.hpp"

#include <fmt/format.h>

namespace lutra::chart {
namespace {

constexpr double border_px = 60;
constexpr const char* halo = R"(stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke")";

const char* water_colour(const Feature& area, double charted_depth_m) {
  if (!area.least_depth_m) return "#d5d9dc";
  if (*area.least_depth_m < 0) return "#b5cfa5";
  if (area.blocks(charted_depth_m)) return *area.least_depth_m < 2 ? "#86bde3" : "#a9d2ee";
  return *area.least_depth_m < 20 ? "#e3f1f9" : "#f7fbfd";
}

}  // namespace

double paint_order(const Feature& feature) {
  if (feature.kind == Kind::depth_area) return -feature.least_depth_m.value_or(-1e3);
  return (feature.kind == Kind::land ? 1e4 : 2e4) - feature.shape.dimension();
}

Drawing::Drawing(const Box& box, double width_px) : width_px_{width_px} {
  constexpr double least_span_m = 20;
  const Point span_m{std::max(box.span().north, least_span_m), std::max(box.span().east, least_span_m)};
  height_px_ = std::round(std::clamp(width_px * span_m.north / span_m.east, 0.6 * width_px, 1.2 * width_px));
  pixels_per_m_ = std::min((width_px - 2 * border_px) / span_m.east, (height_px_ - 2 * border_px) / span_m.north);
  const Point half_m = Point{height_px_, width_px} * (0.5 / pixels_per_m_);
  view_ = {box.middle() - half_m, box.middle() + half_m};
}

Drawing Drawing::of_exactly(const Box& view, double width_px) {
  Drawing drawing{view, width_px};
  drawing.view_ = view;
  drawing.pixels_per_m_ = width_px / view.span().east;
  drawing.height_px_ = view.span().north * drawing.pixels_per_m_;
  return drawing;
}

std::string Drawing::pixels(Point point) const {
  return fmt::format("{:.1f},{:.1f}", (point.east - view_.low.east) * pixels_per_m_,
                     (view_.high.north - point.north) * pixels_per_m_);
}

void Drawing::add_chart(const Chart& chart, double charted_depth_m) {
  body_ += R"(<rect width="100%" height="100%" fill="#d5d9dc"/>)";
  std::vector<Feature> features = chart.features_in(view_);
  std::ranges::stable_sort(features, {}, paint_order);
  for (const Feature& feature : features) {
    const bool is_area = feature.shape.dimension() == 2;
    const bool blocks = feature.blocks(charted_depth_m);
    if (feature.shape.dimension() == 0) {
      add_symbol(feature, blocks);
    } else if (feature.kind == Kind::depth_area) {
      add_shape(feature.shape.areas(),
                fmt::format(R"(fill="{0}" stroke="{0}" stroke-width="0.5")", water_colour(feature, charted_depth_m)));
    } else if (feature.kind == Kind::land) {
      add_shape(feature.shape,
                is_area ? R"(fill="#e6d5a0" stroke="#e6d5a0" stroke-width="0.6")" : R"(fill="none" stroke="#8c7f5c")");
    } else if (blocks) {
      add_shape(feature.shape, fmt::format(R"(fill="{}" fill-opacity="0.2" stroke="{}")",
                                           is_area ? "currentColor" : "none", "currentColor") +
                                   (feature.kind == Kind::keep_out ? R"( color="#b0308c")" : R"( color="#4a555e")"));
    }
  }
  constexpr double pixels_for_each_figure = 2500;
  const std::vector<Feature> soundings = chart.soundings_in(view_);
  if (static_cast<double>(soundings.size()) > width_px_ * height_px_ / pixels_for_each_figure) return;
  for (const Feature& sounding : soundings) {
    body_ += fmt::format(
        "<text transform=\"translate({})\" font-size=\"9\" text-anchor=\"middle\" fill=\"#7d8b96\">{:g}</text>\n",
        pixels(sounding.shape.bounds().low), sounding.least_depth_m.value_or(0));
  }
}

void Drawing::add_shape(const Shape& shape, std::string_view style) {
  std::string steps;
  for (const Points& path : shape.cropped(view_.grown(4 / pixels_per_m_)).simplified(0.3 / pixels_per_m_).paths()) {
    for (const Point& point : path) steps += (&point == path.data() ? "M" : " ") + pixels(point);
  }
  if (!steps.empty()) body_ += fmt::format("<path d=\"{}\" fill-rule=\"evenodd\" {}/>\n", steps, style);
}

void Drawing::add_symbol(const Feature& feature, bool blocks) {
  const char* symbol = R"(d="m-1.5-1.5h3v3h-3z" fill="#4a555e")";
  if (lies_under_water(feature.kind))
    symbol = blocks ? R"(d="m-3 0h6m-3-3v6" stroke="#14212b")" : R"(d="m-2 0h4m-2-2v4" stroke="#a9b6c0")";
  if (feature.kind == Kind::buoy) symbol = R"(d="m0-4 3 4-3 4-3-4z" fill="#c98a00")";
  if (feature.kind == Kind::beacon) symbol = R"(d="m0-5 3.5 8h-7z" fill="#c98a00")";
  if (feature.kind == Kind::light) symbol = R"(d="m0 0 7 4-3 3z" fill="#b0308c")";
  body_ += fmt::format("<path transform=\"translate({})\" {}><title>{}</title></path>\n",
                       pixels(feature.shape.bounds().low), symbol, escape_markup(feature.describe()));
}

void Drawing::add_line(const Points& points, std::string_view style) {
  std::string steps;
  for (const Point point : points) steps += pixels(point) + ' ';
  body_ += fmt::format("<polyline points=\"{}\" fill=\"none\" stroke-linejoin=\"round\" {}/>\n", steps, style);
}

void Drawing::add_dot(Point point, std::string_view style) {
  body_ += fmt::format("<circle transform=\"translate({})\" {}/>\n", pixels(point), style);
}

void Drawing::add_key(std::string_view text, std::string_view colour) {
  body_ += fmt::format("<text x=\"{}\" y=\"{}\" text-anchor=\"end\" fill=\"{}\" {}>{}</text>\n", width_px_ - 24,
                       36 + 20 * key_lines_++, colour, halo, escape_markup(text));
}

// Okabe and Ito's palette.
const char* Drawing::colour(std::size_t index) {
  constexpr std::array colours{"#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"};
  return colours.at(index % colours.size());
}

std::string Drawing::scale_bar(std::string_view caption) const {
  const double longest_m = width_px_ / 5 / pixels_per_m_;
  const double decade_m = std::pow(10, std::floor(std::log10(longest_m)));
  const double length_m = decade_m * (longest_m >= 5 * decade_m ? 5 : longest_m >= 2 * decade_m ? 2 : 1);
  const double length_px = length_m * pixels_per_m_;
  return fmt::format(
      "<path d=\"M24 {}v6h{:.1f}v-6\" fill=\"none\" stroke=\"#14212b\"/>"
      "<text x=\"{:.0f}\" y=\"{}\" {}>{} m · north is up · {}</text>\n",
      height_px_ - 28, length_px, 34 + length_px, height_px_ - 21, halo, length_m, escape_markup(caption));
}

std::string Drawing::svg(std::string_view title, std::string_view caption) const {
  return fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {0} {1}\" width=\"{0}\" height=\"{1}\" "
      "font-family=\"sans-serif\" font-size=\"14\" fill=\"#14212b\">\n"
      "<rect width=\"{0}\" height=\"{1}\" fill=\"#f2f7fa\"/>\n{2}"
      "<text x=\"24\" y=\"36\" font-size=\"20\" {3}>{4}</text>\n{5}</svg>\n",
      width_px_, height_px_, body_, halo, escape_markup(title), scale_bar(caption));
}

}  // namespace lutra::chart
