#pragma once

#include <string>
#include <vector>

namespace lutra::calibration {

/// Points that are drawn alike.
struct Series {
  enum class Style { line, dashes, dots };
  enum class Colour { blue, orange, green, grey };
  struct Point {
    double x = 0;
    double y = 0;
    double doubt = 0;  ///< Drawn as a bar above and below a dot.
  };

  std::string name;  ///< For the legend. Empty leaves it out.
  Style style = Style::line;
  Colour colour = Colour::blue;
  std::vector<Point> points;
};

/// One pair of axes. The vertical one always includes zero.
struct Panel {
  std::string x_label;
  std::string y_label;
  std::vector<Series> series;
};

/// An SVG file with the panels side by side.
std::string draw_plot(const std::string& title, const std::vector<Panel>& panels);

}  // namespace lutra::calibration
