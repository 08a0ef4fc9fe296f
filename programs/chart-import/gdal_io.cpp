#include "gdal_io.hpp"

#include <array>

#include <ogr_api.h>

#include "base/error.hpp"

namespace lutra::import {

GdalErrors::GdalErrors(std::string source, Names& notes) : source_{std::move(source)}, notes_{notes} {
  CPLPushErrorHandlerEx(
      [](CPLErr level, CPLErrorNum /*number*/, const char* text) {
        constexpr int most_told = 10;
        auto& self = *static_cast<GdalErrors*>(CPLGetErrorHandlerUserData());
        if (level >= CE_Failure && self.failures_.empty()) self.failures_.push_back(one_line(text));
        if (level == CE_Warning && to_lower(text).find("geometry") != std::string::npos) self.has_shape_warning_ = true;
        if (level == CE_Warning && ++self.warnings_ <= most_told) {
          self.notes_.push_back(fmt::format("{}: {}{}", self.source_, one_line(text),
                                            self.warnings_ == most_told ? " (and perhaps more)" : ""));
        }
      },
      this);
}

void GdalErrors::check() const {
  if (!failures_.empty()) throw InputError{Place{source_}, "it cannot be read: {}", failures_.front()};
}

MemoryFile::MemoryFile(const std::string& name, std::string bytes)
    : path_{"/vsimem/" + name}, bytes_{std::move(bytes)} {
  VSIFCloseL(VSIFileFromMemBuffer(path_.c_str(), reinterpret_cast<GByte*>(bytes_.data()), bytes_.size(), FALSE));
}

Dataset open_dataset(const std::string& path, const char* driver, const Names& options) {
  const std::array<const char*, 2> drivers{driver, nullptr};
  std::vector<const char*> list(options.size() + 1);
  std::ranges::transform(options, list.begin(), &std::string::c_str);
  return {GDALOpenEx(path.c_str(), GDAL_OF_VECTOR | GDAL_OF_READONLY, drivers.data(), list.data(), nullptr),
          [](GDALDatasetH dataset) { GDALClose(dataset); }};
}

std::string Row::text(const std::string& field) const {
  const int index = OGR_F_GetFieldIndex(handle, field.c_str());
  if (index < 0 || OGR_F_IsFieldSetAndNotNull(handle, index) == 0) return {};
  return std::string{trim(OGR_F_GetFieldAsString(handle, index))};
}

chart::Shape Row::shape() const {
  OGRGeometryH given = OGR_F_GetGeometryRef(handle);
  if (given == nullptr || OGR_G_IsEmpty(given) != 0) return {};
  const std::unique_ptr<void, void (*)(OGRGeometryH)> flat{OGR_G_GetLinearGeometry(given, 0, nullptr),
                                                           OGR_G_DestroyGeometry};
  OGR_G_FlattenTo2D(flat.get());
  OGR_G_CloseRings(flat.get());
  Bytes bytes(OGR_G_WkbSize(flat.get()));
  OGR_G_ExportToWkb(flat.get(), wkbNDR, bytes.data());
  return chart::Shape::from_wkb(bytes);
}

std::vector<double> Row::heights() const {
  OGRGeometryH points = OGR_F_GetGeometryRef(handle);
  if (points == nullptr || OGR_G_Is3D(points) == 0 || OGR_G_GetDimension(points) != 0) return {};
  if (OGR_G_GetGeometryCount(points) == 0) return {OGR_G_GetZ(points, 0)};
  std::vector<double> heights(OGR_G_GetGeometryCount(points));
  for (int i = 0; i < std::ssize(heights); ++i) heights[i] = OGR_G_GetZ(OGR_G_GetGeometryRef(points, i), 0);
  return heights;
}

void for_each_row(OGRLayerH layer, const std::function<void(Row)>& visit) {
  OGR_L_ResetReading(layer);
  while (const std::unique_ptr<void, void (*)(OGRFeatureH)> feature{OGR_L_GetNextFeature(layer), OGR_F_Destroy})
    visit({feature.get()});
}

Names field_names(OGRLayerH layer) {
  OGRFeatureDefnH definition = OGR_L_GetLayerDefn(layer);
  Names names(OGR_FD_GetFieldCount(definition));
  for (int i = 0; i < std::ssize(names); ++i) names[i] = OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(definition, i));
  return names;
}

}  // namespace lutra::import
