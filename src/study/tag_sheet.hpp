#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/geodesy.hpp"
#include "study/tag.hpp"

/// @file The study's tags, as the biologist lists them. docs/biologist/tag-sheet.md describes the file.

namespace lutra::study {

/// What a tag's data mean: the value is `slope × count + intercept`.
struct Sensor {
  /// In lower case: "depth", "temperature", "activity", "tilt", "salinity", "counter", or the sheet's own word. It is
  /// "none" if the data mean nothing, and empty if the sheet does not say.
  std::string quantity;
  std::string unit;             ///< Always "m" for a depth.
  std::optional<double> slope;  ///< Empty if the sheet gives none.
  double intercept = 0;

  bool is_depth() const { return quantity == "depth"; }

  /// Empty without a slope.
  std::optional<double> value(double count) const {
    return slope ? std::optional{*slope * count + intercept} : std::nullopt;
  }

  friend bool operator==(const Sensor&, const Sensor&) = default;
};

/// One tag of the sheet. What the sheet does not give is empty or zero. Its texts are the user's: escape them.
struct TagRow {
  static constexpr std::size_t max_text_bytes = 200;

  Tag tag;  ///< Without a protocol it stands for that number of any protocol.
  std::string name;
  std::string species;
  int frequency_khz = 0;

  /// The time between pings. The two are equal for a regular tag, and span the list if there is one.
  double shortest_interval_s = 0;
  double longest_interval_s = 0;

  /// The maker's programmed list, which the tag goes through in order, again and again.
  std::vector<double> intervals_s;

  Sensor sensor;

  std::optional<double> release_time_s;  ///< Unix time.
  std::optional<Position> release_place;
  std::string release_site;

  int line = 0;  ///< Where it stands in the file.

  /// Empty unless the data are a depth with a known slope. Never above the surface.
  std::optional<double> depth_m(double count) const;
};

/// The rows of a tag sheet. A default one is empty, and stands for a study that has no sheet.
class TagSheet {
public:
  static constexpr std::size_t max_rows = 100'000;

  TagSheet() = default;

  /// @param file names the sheet in errors. @throws InputError if a tag is there twice.
  explicit TagSheet(std::vector<TagRow> rows, std::string file = {});

  /// @throws InputError with the file, the line and the cause.
  static TagSheet read(const std::filesystem::path& file);

  const std::vector<TagRow>& rows() const { return rows_; }
  const std::string& file() const { return file_; }
  bool empty() const { return rows_.empty(); }

  /// The row of that tag, or null. A bare number finds the sheet's tag of that number, if there is only one.
  const TagRow* find(const Tag& tag) const;

  /// What a user means by that tag: a bare number becomes the sheet's tag of that number. Any other stays as it is.
  /// @throws InputError if the sheet has several tags of that number.
  Tag resolve(const Tag& tag) const;

private:
  std::vector<TagRow> rows_;
  std::string file_;
  std::map<std::uint32_t, std::vector<std::size_t>> by_number_;
};

/// Whether that detection's protocol carries data beside the id.
bool has_data(const imc::TBRFishTag& detection);

}  // namespace lutra::study
