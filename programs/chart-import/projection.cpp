#include "projection.hpp"

#include "base/error.hpp"
#include "base/text.hpp"

namespace lutra::import {

Projection::Projection(std::string source, OGRSpatialReferenceH own, const std::string& fallback)
    : source_{std::move(source)} {
  using Reference = std::unique_ptr<void, void (*)(OGRSpatialReferenceH)>;
  // GeoPackage has stand-ins for a projection that nobody gave.
  const bool is_known = own != nullptr && OSRIsLocal(own) == 0 && OSRGetName(own) != nullptr &&
                        !std::string_view{OSRGetName(own)}.starts_with("Undefined");
  if (!is_known && fallback.empty())
    throw InputError{Place{source_}, "it does not say what projection it is in; give one, such as --crs EPSG:25833"};
  const Reference from{is_known ? OSRClone(own) : OSRNewSpatialReference(nullptr), OSRRelease};
  if (!is_known && (fallback.starts_with("http") || OSRSetFromUserInput(from.get(), fallback.c_str()) != OGRERR_NONE))
    throw InputError{Place{source_}, "'{}' is not a known projection", one_line(fallback.substr(0, 60))};
  const Reference to{OSRNewSpatialReference(nullptr), OSRRelease};
  OSRSetWellKnownGeogCS(to.get(), "WGS84");
  for (const Reference* each : {&from, &to}) OSRSetAxisMappingStrategy(each->get(), OAMS_TRADITIONAL_GIS_ORDER);
  char* unit = nullptr;
  if (OSRIsGeographic(from.get()) == 0) {
    unit_m_ = OSRGetLinearUnits(from.get(), &unit);
    units_ = unit;
  }
  if (const char* vertical = OSRGetAttrValue(from.get(), "VERT_CS", 0)) {
    const std::string name = vertical;
    OSRGetTargetLinearUnits(from.get(), "VERT_CS", &unit);
    units_ += fmt::format(", and {} in {}", name, unit);
  }
  transformation_ = {OCTNewCoordinateTransformation(from.get(), to.get()), OCTDestroyCoordinateTransformation};
  if (!transformation_) throw InputError{Place{source_}, "its projection cannot be turned into WGS 84"};
}

chart::Shape Projection::to_degrees(const chart::Shape& shape) const {
  // A straight edge of the source is a curve in degrees.
  constexpr double longest_edge = 100;
  constexpr double widest_shape = 5e6;
  std::optional<chart::Point> stray;
  if (!(shape.bounds().span().length() < widest_shape)) stray = shape.bounds().high;
  const bool is_bent = unit_m_ && shape.dimension() > 0 && !stray;
  const chart::Shape moved = (is_bent ? shape.mended().densified(longest_edge) : shape).moved([&](chart::Point given) {
    chart::Point point = given;
    const bool is_done = OCTTransform(transformation_.get(), 1, &point.east, &point.north, nullptr) != 0;
    if (is_done && std::abs(point.north) <= 90 && std::abs(point.east) <= 360) return point;
    stray = given;
    return chart::Point{};
  });
  if (stray) {
    throw InputError{Place{source_}, "{}, {} is not a place in its projection{}", stray->east, stray->north,
                     !unit_m_ ? ", which is degrees; --crs gives another" : ""};
  }
  return moved;
}

}  // namespace lutra::import
