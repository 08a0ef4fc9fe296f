#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <vector>

#include "chart/feature.hpp"
#include "storage/database.hpp"

namespace lutra::chart {

/// A cell or a layer that went into a chart.
struct Source {
  std::string name;
  std::string edition;  ///< Such as "edition 40, update 4, issued 20200626".
  int scale = 0;        ///< An S-57 cell's, as in 1:20,000; 0 for other sources.
};

/// All that a chart holds, with the overlaps of its cells settled.
struct Contents {
  Plane plane;
  std::vector<Source> sources;
  std::vector<Feature> features;
  Shape coverage;
};

/// A chart file, which is only ever read. Any number of threads may query it at once.
class Chart {
public:
  static constexpr int format_version = 1;

  /// @throws InputError if it is missing, no chart, or of a newer format.
  explicit Chart(const std::filesystem::path& file);

  /// Whether the file is a chart, of any format version.
  static bool is_chart_file(const std::filesystem::path& file);

  /// Makes a chart in memory, with no file.
  explicit Chart(const Contents& contents);

  /// Replaces `file` at once, so that a failure leaves the old one whole.
  void save(const std::filesystem::path& file) const;

  const Plane& plane() const { return plane_; }

  /// The same for charts of the same contents, and for no others.
  const std::string& digest() const { return digest_; }

  /// The area that the chart covers.
  Shape coverage() const;
  std::vector<Source> sources() const;
  std::map<Kind, std::size_t> counts() const;

  /// Those whose bounds meet `box`, apart from soundings.
  std::vector<Feature> features_in(const Box& box = everywhere) const;
  std::vector<Feature> soundings_in(const Box& box, double shallower_than_m = HUGE_VAL) const;

  static constexpr Box everywhere{{-1e9, -1e9}, {1e9, 1e9}};

private:
  std::vector<Feature> select(const char* index, const Box& box, double shallower_than_m) const;

  mutable storage::Database database_;
  Plane plane_;
  std::string digest_;
};

/// Some lines on its extent, sources and features.
std::string summarise(const Chart& chart);

}  // namespace lutra::chart
