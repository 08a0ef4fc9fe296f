#include "chart/shape.hpp"

#include <string>

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

#include "base/error.hpp"

namespace lutra::chart {
namespace {

struct Library {
  Library() {
    GEOSContext_setErrorMessageHandler_r(
        handle, [](const char* text, void* last) { *static_cast<std::string*>(last) = text; }, &last_error);
  }
  Library(const Library&) = delete;
  Library& operator=(const Library&) = delete;
  ~Library() { GEOS_finish_r(handle); }

  GEOSContextHandle_t handle = GEOS_init_r();
  std::string last_error;
};

Library& library() {
  thread_local Library own;
  return own;
}

GEOSContextHandle_t geos() { return library().handle; }

template <class T>
T checked(T result) {
  if (!result) throw Error{"a shape cannot be worked on: {}", library().last_error};
  return result;
}

GEOSCoordSequence* sequence_of(const Points& points) {
  GEOSCoordSequence* sequence = checked(GEOSCoordSeq_create_r(geos(), points.size(), 2));
  for (unsigned i = 0; i < points.size(); ++i)
    GEOSCoordSeq_setXY_r(geos(), sequence, i, points[i].east, points[i].north);
  return sequence;
}

Points points_of(const GEOSCoordSequence* sequence) {
  unsigned count = 0;
  GEOSCoordSeq_getSize_r(geos(), checked(sequence), &count);
  Points points(count);
  for (unsigned i = 0; i < count; ++i) GEOSCoordSeq_getXY_r(geos(), sequence, i, &points[i].east, &points[i].north);
  return points;
}

void visit_parts(const GEOSGeometry* shape, const std::function<void(const GEOSGeometry*)>& visit) {
  if (GEOSisEmpty_r(geos(), shape) != 0) return;
  if (GEOSGeomTypeId_r(geos(), shape) < GEOS_MULTIPOINT) return visit(shape);
  for (int i = 0; i < GEOSGetNumGeometries_r(geos(), shape); ++i)
    visit_parts(GEOSGetGeometryN_r(geos(), shape, i), visit);
}

}  // namespace

Shape::Shape(GEOSGeom_t* owned)
    : handle_{checked(owned), [](GEOSGeometry* shape) { GEOSGeom_destroy_r(geos(), shape); }} {}

Shape::Shape() : Shape{GEOSGeom_createEmptyPolygon_r(geos())} {}

Shape Shape::point(Point point) { return Shape{GEOSGeom_createPointFromXY_r(geos(), point.east, point.north)}; }

Shape Shape::line(const Points& points) {
  return points.size() == 1 ? point(points[0]) : Shape{GEOSGeom_createLineString_r(geos(), sequence_of(points))};
}

Shape Shape::polygon(Points ring) {
  if ((ring.at(0) - ring.back()).length() > 0) ring.push_back(ring.front());
  return Shape{
      GEOSGeom_createPolygon_r(geos(), checked(GEOSGeom_createLinearRing_r(geos(), sequence_of(ring))), nullptr, 0)};
}

Shape Shape::rectangle(const Box& box) {
  return polygon({box.low, {box.low.north, box.high.east}, box.high, {box.high.north, box.low.east}});
}

Shape Shape::collection(const std::vector<Shape>& shapes) {
  std::vector<GEOSGeometry*> copies;
  bool are_polygons = true;
  for (const Shape& shape : shapes) {
    visit_parts(shape.handle_.get(), [&](const GEOSGeometry* part) {
      are_polygons = are_polygons && GEOSGeomTypeId_r(geos(), part) == GEOS_POLYGON;
      copies.push_back(checked(GEOSGeom_clone_r(geos(), part)));
    });
  }
  return Shape{GEOSGeom_createCollection_r(geos(), are_polygons ? GEOS_MULTIPOLYGON : GEOS_GEOMETRYCOLLECTION,
                                           copies.data(), copies.size())};
}

Shape Shape::union_of(const std::vector<Shape>& shapes) {
  const Shape all = collection(shapes);
  return all.is_empty() ? Shape{} : Shape{GEOSUnaryUnion_r(geos(), all.handle_.get())};
}

Shape Shape::from_wkb(ByteView bytes) { return Shape{GEOSGeomFromWKB_buf_r(geos(), bytes.data(), bytes.size())}; }

Bytes Shape::wkb() const {
  std::size_t size = 0;
  unsigned char* written = checked(GEOSGeomToWKB_buf_r(geos(), handle_.get(), &size));
  Bytes bytes{written, written + size};
  GEOSFree_r(geos(), written);
  return bytes;
}

bool Shape::is_empty() const { return GEOSisEmpty_r(geos(), handle_.get()) != 0; }

int Shape::dimension() const { return GEOSGeom_getDimensions_r(geos(), handle_.get()); }

double Shape::area_m2() const {
  double area_m2 = 0;
  checked(GEOSArea_r(geos(), handle_.get(), &area_m2));
  return area_m2;
}

Box Shape::bounds() const {
  Box box;
  if (!is_empty())
    checked(
        GEOSGeom_getExtent_r(geos(), handle_.get(), &box.low.east, &box.low.north, &box.high.east, &box.high.north));
  return box;
}

std::vector<Shape> Shape::parts() const {
  std::vector<Shape> parts;
  visit_parts(handle_.get(), [&](const GEOSGeometry* part) {
    parts.push_back(Shape{std::shared_ptr<const GEOSGeom_t>{handle_, part}});
  });
  return parts;
}

std::vector<Points> Shape::paths() const {
  std::vector<Points> paths;
  const auto add = [&](const GEOSGeometry* path) { paths.push_back(points_of(GEOSGeom_getCoordSeq_r(geos(), path))); };
  visit_parts(handle_.get(), [&](const GEOSGeometry* part) {
    if (GEOSGeomTypeId_r(geos(), part) != GEOS_POLYGON) return add(part);
    add(GEOSGetExteriorRing_r(geos(), part));
    for (int i = 0; i < GEOSGetNumInteriorRings_r(geos(), part); ++i) add(GEOSGetInteriorRingN_r(geos(), part, i));
  });
  return paths;
}

bool Shape::intersects(const Shape& other) const { return distance_m(other) == 0; }

double Shape::distance_m(const Shape& other) const {
  double distance_m = HUGE_VAL;
  if (!is_empty() && !other.is_empty())
    checked(GEOSDistance_r(geos(), handle_.get(), other.handle_.get(), &distance_m));
  return distance_m;
}

Point Shape::nearest_to(Point point) const {
  GEOSCoordSequence* pair = GEOSNearestPoints_r(geos(), handle_.get(), Shape::point(point).handle_.get());
  const Point nearest = points_of(pair).at(0);
  GEOSCoordSeq_destroy_r(geos(), pair);
  return nearest;
}

Shape Shape::grown(double by_m, int chords) const { return Shape{GEOSBuffer_r(geos(), handle_.get(), by_m, chords)}; }

Shape Shape::minus(const Shape& other) const {
  return is_empty() || other.is_empty() ? *this : Shape{GEOSDifference_r(geos(), handle_.get(), other.handle_.get())};
}

Shape Shape::intersection(const Shape& other) const {
  return Shape{GEOSIntersection_r(geos(), handle_.get(), other.handle_.get())};
}

Shape Shape::convex_hull() const { return Shape{GEOSConvexHull_r(geos(), handle_.get())}; }

Shape Shape::areas() const {
  std::vector<Shape> polygons = parts();
  std::erase_if(polygons, [](const Shape& part) { return part.dimension() < 2; });
  return collection(polygons);
}

// With GEOS's "structure" method, a ring that winds twice round a place still covers it.
Shape Shape::mended() const {
  if (GEOSisValid_r(geos(), handle_.get()) == 1) return *this;
  GEOSMakeValidParams* how = checked(GEOSMakeValidParams_create_r(geos()));
  GEOSMakeValidParams_setMethod_r(geos(), how, GEOS_MAKE_VALID_STRUCTURE);
  GEOSMakeValidParams_setKeepCollapsed_r(geos(), how, 1);
  GEOSGeometry* valid = GEOSMakeValidWithParams_r(geos(), handle_.get(), how);
  GEOSMakeValidParams_destroy_r(geos(), how);
  return Shape{valid};
}

Shape Shape::snapped(double step_m) const { return Shape{GEOSGeom_setPrecision_r(geos(), handle_.get(), step_m, 0)}; }

Shape Shape::cropped(const Box& box) const {
  return Shape{GEOSClipByRect_r(geos(), handle_.get(), box.low.east, box.low.north, box.high.east, box.high.north)};
}

Shape Shape::simplified(double tolerance_m) const {
  return Shape{GEOSTopologyPreserveSimplify_r(geos(), handle_.get(), tolerance_m)};
}

Shape Shape::moved(const std::function<Point(Point)>& move) const {
  using Move = std::function<Point(Point)>;
  const auto apply = [](double* east, double* north, void* how) {
    const Point point = (*static_cast<Move*>(how))({*north, *east});
    *east = point.east;
    *north = point.north;
    return 1;
  };
  return Shape{GEOSGeom_transformXY_r(geos(), handle_.get(), apply, const_cast<Move*>(&move))};
}

Shape Shape::densified(double longest) const { return Shape{GEOSDensify_r(geos(), handle_.get(), longest)}; }

}  // namespace lutra::chart
