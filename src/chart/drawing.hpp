#pragma once

#include <string>
#include <string_view>

#include "chart/chart.hpp"

namespace lutra::chart {

/// Lower goes first: shoaler water is painted over deeper, and things over both.
double paint_order(const Feature& feature);

/// An SVG picture of a piece of a plane, with north up, a title and a scale bar.
class Drawing {
public:
  /// Shows at least `box`, with some room round it.
  Drawing(const Box& box, double width_px);

  /// Shows just `view`, for a caller that draws over shapes() itself.
  static Drawing of_exactly(const Box& view, double width_px);

  /// Water that is shallower than `charted_depth_m` is blue, and what is not charted is grey.
  void add_chart(const Chart& chart, double charted_depth_m);

  /// `style` is SVG attributes.
  void add_line(const Points& points, std::string_view style);
  void add_dot(Point point, std::string_view style);

  /// The next line of the list in the top right corner.
  void add_key(std::string_view text, std::string_view colour);

  /// One of six colours that people with colour blindness can tell apart.
  static const char* colour(std::size_t index);

  std::string svg(std::string_view title, std::string_view caption) const;

  /// What has been added, as SVG elements with no frame round them.
  const std::string& shapes() const { return body_; }

private:
  std::string pixels(Point point) const;
  void add_shape(const Shape& shape, std::string_view style);
  void add_symbol(const Feature& feature, bool blocks);
  std::string scale_bar(std::string_view caption) const;

  Box view_;
  double width_px_;
  double height_px_;
  double pixels_per_m_;
  int key_lines_ = 0;
  std::string body_;
};

}  // namespace lutra::chart
