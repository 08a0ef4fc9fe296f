#pragma once

#include "report/html.hpp"
#include "report/thinning.hpp"

namespace lutra::report {

/// One of Okabe and Ito's colours, which people with colour blindness can tell apart. The pale ones are left out, since
/// they vanish in print. No picture relies on colour alone.
const char* colour_of(std::size_t index);

struct Tick {
  double value = 0;
  std::string label;
};

/// The scale along one side of a plot.
struct Axis {
  Extent extent;
  std::string title;
  std::vector<Tick> ticks;
  bool is_reversed = false;

  /// Widened to end on round numbers, with about `steps` between them.
  static Axis of_numbers(Extent extent, std::string title, int steps);

  /// With at most `steps` ticks on round times. The title gets the date, unless `time_name` is empty.
  static Axis of_time(Extent extent, const std::string& time_name, int steps);
};

/// An SVG picture with two axes.
class Plot {
public:
  struct Size {
    double width_px = 0;
    double height_px = 0;
    double left_px = 46;  ///< The room for the labels of y.
  };

  Plot(Size size, Axis x, Axis y);

  /// What is outside an axis lands on its edge. @{
  double x_px(double x) const;
  double y_px(double y) const;
  /// @}

  /// A line through the medians, over a band from `low` to `high`. The line breaks where data are missing.
  /// @param count how many bins the axis was divided into.
  void add_bins(const std::vector<Bin>& bins, std::size_t count, const char* colour);

  void add(const Markup& shapes) { shapes_ += shapes; }

  /// @param about is for those who cannot see it.
  Markup svg(std::string_view about) const;

private:
  static constexpr double top_px = 22;
  static constexpr double right_px = 18;

  double bottom_px() const { return size_.height_px - (x_.title.empty() ? 22 : 38); }

  Size size_;
  Axis x_;
  Axis y_;
  Markup shapes_;
};

}  // namespace lutra::report
