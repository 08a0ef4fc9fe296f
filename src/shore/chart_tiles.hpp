#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "chart/chart.hpp"

namespace lutra::shore {

/// A chart cut up for the page's map. It opens the file at first use, and belongs to one thread.
class ChartTiles {
public:
  static constexpr int tile_px = 512;

  /// @param file empty if there is no chart.
  ChartTiles(std::filesystem::path file, double charted_depth_m)
      : file_{std::move(file)}, charted_depth_m_{charted_depth_m} {}

  /// Its name, digest and bounds; `null` without a chart. @throws InputError
  std::string about_json();

  /// The features of one square of a Web Mercator world that is 256 × 2^zoom pixels wide, in pixels and in the order
  /// of painting. @throws InputError
  std::string tile_json(int zoom, int column, int row);

private:
  const chart::Chart& chart();

  std::filesystem::path file_;
  double charted_depth_m_;
  std::optional<chart::Chart> chart_;
  Position south_west_;
  Position north_east_;
};

}  // namespace lutra::shore
