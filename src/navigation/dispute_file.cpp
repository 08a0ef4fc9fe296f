#include "navigation/dispute_file.hpp"

#include "base/text_file.hpp"
#include "config/value.hpp"
#include "storage/damage.hpp"
#include "storage/file.hpp"

namespace lutra::navigation {
namespace {

constexpr Format format{"GNSS jump"};

NorthEast parse_pair(const std::string& line) {
  const Names parts = split(line);
  if (parts.size() != 2) throw InputError{"'{}' is not a pair of numbers", one_line(line)};
  return {parse_value<double>(parts[0]), parse_value<double>(parts[1])};
}

KnownJump parse(const Names& lines) {
  if (lines.size() != 7 || (lines[0] != "disputed" && lines[0] != "followed")) throw InputError{"it holds no jump"};
  return {.is_followed = lines[0] == "followed",
          .unix_time_s = parse_value<double>(lines[1]),
          .age_s = parse_value<double>(lines[2]),
          .jump_m = parse_pair(lines[3]),
          .doubt_m = parse_value<double>(lines[4]),
          .position = parse_position(lines[5]),
          .drift_mps = parse_pair(lines[6])};
}

}  // namespace

std::optional<KnownJump> DisputeFile::read(std::string& damage) const {
  if (!std::filesystem::exists(path_)) return std::nullopt;
  const std::string text = read_file(path_);
  try {
    const Names lines = format.read_lines(path_);
    if (!text.ends_with('\n')) throw InputError{"it is cut off"};
    return parse(lines);
  } catch (const NewerFormat&) {
    throw;
  } catch (const InputError& error) {
    damage = storage::set_aside_and_describe(path_, error.what(), "it is not used");
    return std::nullopt;
  }
}

void DisputeFile::write(const std::optional<KnownJump>& jump) const {
  if (std::filesystem::exists(path_)) format.check_mark(path_, read_file(path_));
  if (!jump) {
    if (std::filesystem::remove(path_)) storage::sync_folder(path_.parent_path());
    return;
  }
  storage::replace_file(
      path_, as_bytes(fmt::format("{}\n{}\n{:.1f}\n{:.0f}\n{:.2f}, {:.2f}\n{:.2f}\n{}\n{:.3f}, {:.3f}\n", format.mark(),
                                  jump->is_followed ? "followed" : "disputed", jump->unix_time_s, jump->age_s,
                                  jump->jump_m.north, jump->jump_m.east, jump->doubt_m, format_position(jump->position),
                                  jump->drift_mps.north, jump->drift_mps.east)));
}

}  // namespace lutra::navigation
