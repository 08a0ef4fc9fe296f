#include "study/swapped_places.hpp"

#include <set>

namespace lutra::study {
namespace {

// Counts places in cells of a quarter of a degree.
class PlaceCells {
public:
  void add(double lat_deg, double lon_deg) { ++counts_[cell_of(lat_deg, lon_deg)]; }

  std::size_t count_near(double lat_deg, double lon_deg) const {
    const auto [row, column] = cell_of(lat_deg, lon_deg);
    std::size_t count = 0;
    for (const long north : {row - 1, row, row + 1}) {
      for (const long east : {column - 1, column, column + 1}) {
        if (const auto found = counts_.find({north, east}); found != counts_.end()) count += found->second;
      }
    }
    return count;
  }

private:
  static std::pair<long, long> cell_of(double lat_deg, double lon_deg) {
    return {std::lround(4 * lat_deg), std::lround(4 * lon_deg)};
  }

  std::map<std::pair<long, long>, std::size_t> counts_;
};

}  // namespace

void refuse_swapped_places(const Deployments& deployments, const DetectionTable& table,
                           const std::vector<Position>& known) {
  if (table.is_in_metres || deployments.empty()) return;
  PlaceCells detected;
  PlaceCells released;
  PlaceCells listed;
  for (const DetectionRow& row : table.rows) {
    if (row.is_placed()) detected.add(row.north, row.east);
  }
  for (const Position& place : known) released.add(degrees(place.lat_rad), degrees(place.lon_rad));
  for (const Deployment& each : deployments.all()) listed.add(each.north, each.east);
  for (const Receiver& receiver : table.receivers) {
    for (const Deployment* each : deployments.of(receiver)) {
      const auto check = [&](const PlaceCells& cells, std::size_t own, std::string_view whose) {
        if (cells.count_near(each->north, each->east) > own || cells.count_near(each->east, each->north) <= own) return;
        throw InputError{each->listed_at,
                         "lat and lon seem to be swapped: {:.4f}, {:.4f} is far from {}, and {:.4f}, {:.4f} is near",
                         each->north,
                         each->east,
                         whose,
                         each->east,
                         each->north};
      };
      check(detected, 0, "the places in the logs and exports");
      check(released, 0, "the tag sheet's releases");
      check(listed, 1, "the other receivers");
    }
  }
}

}  // namespace lutra::study
