#pragma once

#include <filesystem>
#include <functional>
#include <map>

#include "tracking/settings_history.hpp"

/// @file Recorded arrivals, with their names, from tables and logs.

namespace lutra::tracking {

/// Arrivals whose tags and receivers are indices into the lists of names.
struct Records {
  std::vector<Arrival> arrivals;
  std::vector<imc::TBRFishTag> messages;  ///< One for each arrival if they are from logs; otherwise none.
  Names tags;                             ///< Empty if the files do not name any.
  Names receivers;
  std::optional<Position> origin;  ///< Empty if places are x and y, which are then east and north.
  SettingsHistory settings;        ///< What logs tell of the boats' settings.
  Names warnings;

  /// Leaves only the arrivals of those tags; a bare number means any protocol's.
  /// @throws InputError if one was never heard.
  void keep_tags(const Names& wanted);
};

/// The most arrivals that are read at once.
inline constexpr std::size_t max_recorded_arrivals = 20'000'000;

/// The cause and the remedy, for more arrivals than `most`.
std::string too_many_arrivals(std::size_t most);

/// Reads tables with `receiver` and `toa_s`, and with `x,y` or `lat,lon` there or in the table of receivers.
/// @param receivers may be empty.
/// @param renamed items such as "x=easting", for columns that have other names.
/// @param most more arrivals than this are refused, before they fill the memory.
/// @throws InputError with the file, line and cause.
Records read_tables(const std::vector<std::filesystem::path>& arrivals, const std::filesystem::path& receivers,
                    const Names& renamed, std::size_t most = max_recorded_arrivals);

/// Depth factors that take the place of the boats' own.
struct GivenFactors {
  std::optional<double> usual_m;  ///< For the tags that `of_tags_m` lacks.
  std::map<std::string, double> of_tags_m;
  const study::TagSheet* sheet = nullptr;  ///< It goes before `usual_m`, and after `of_tags_m`.
};

/// Reads logs, or folders of them. A detection that several logs hold is taken once. Its depth is by the factor or
/// the tag sheet that its boat had at the time. @throws InputError
Records read_logs(const std::vector<std::filesystem::path>& paths, const GivenFactors& given = {});

/// Gives each name an index into a list, in the order that they come.
class NameIndex {
public:
  explicit NameIndex(Names& names) : names_{names} {}

  std::uint32_t operator[](const std::string& name) {
    const auto [entry, is_new] = indices_.try_emplace(name, names_.size());
    if (is_new) names_.push_back(name);
    return entry->second;
  }

private:
  Names& names_;
  std::map<std::string, std::uint32_t> indices_;
};

}  // namespace lutra::tracking
