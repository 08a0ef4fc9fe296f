#include "safety/voyage_files.hpp"

#include <algorithm>

#include "base/format_mark.hpp"
#include "base/text.hpp"
#include "base/text_file.hpp"
#include "config/value.hpp"
#include "imc/codec.hpp"
#include "storage/damage.hpp"
#include "storage/file.hpp"

namespace lutra::safety {
namespace {

namespace fs = std::filesystem;

struct TextFile {
  const char* name;
  Format format;
};

constexpr TextFile armed_file{"Armed", {"arming"}};
constexpr TextFile home_file{"Home", {"home"}};
constexpr TextFile track_file{"Track", {"track"}};
constexpr const char* bookmark_file = "Resume.lsf";

constexpr std::string_view armed_then = "stopped while armed";
constexpr std::string_view armed_some_time = "armed";
constexpr std::array<std::string_view, 4> home_kinds{"launch", "shared launch", "configured", "sent"};

void remove_durably(const fs::path& file) {
  if (fs::remove(file)) storage::sync_folder(file.parent_path());
}

// With no lines it is removed.
void write(const fs::path& folder, const TextFile& file, const Names& lines) {
  const fs::path path = folder / file.name;
  try {
    if (fs::exists(path)) file.format.check_mark(path, read_file(path));
  } catch (const NewerFormat&) {
    throw;
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): what cannot be read may be replaced.
  }
  if (lines.empty()) return remove_durably(path);
  storage::replace_file(path, as_bytes(fmt::format("{}\n{}\n", file.format.mark(), join(lines, "\n"))));
}

void parse_arming(const Names& lines, Voyage& voyage) {
  if (lines.size() == 2 && lines[0] == armed_then) {
    voyage.armed_at_s = parse_value<double>(lines[1]);
  } else if (lines != Names{std::string{armed_some_time}}) {
    throw InputError{"it does not say when the boat was armed"};
  }
  voyage.is_armed = true;
}

void parse_track(const Names& lines, Voyage& voyage) {
  const auto* kind = std::ranges::find(home_kinds, lines.size() > 2 ? lines[1] : "");
  if (kind == home_kinds.end()) throw InputError{"it is no track"};
  std::vector<Position> track;
  for (const std::string& line : std::span{lines}.subspan(2)) track.push_back(parse_position(line));
  voyage.tracked_at_s = parse_value<double>(lines[0]);
  voyage.home_kind = static_cast<HomeKind>(kind - home_kinds.begin());
  voyage.track = std::move(track);
}

imc::PlanControl parse_bookmark(const std::string& packet) {
  const auto frame = imc::FrameScanner{as_bytes(packet)}.next();
  const imc::Any body = frame ? imc::decode(*frame).body : imc::Any{};
  if (body.as<imc::PlanControl>() == nullptr) throw InputError{"it holds no plan"};
  return *body.as<imc::PlanControl>();
}

}  // namespace

bool Voyage::goes_on(Position boat, std::optional<double> time_s) const {
  // After a longer time, or farther away, the boat has more likely been taken to a new launch.
  constexpr double longest_absence_s = 3600;
  constexpr double farthest_drift_m = 2000;
  if (track.empty()) return false;
  const auto seen_at_s = std::max(armed_at_s, tracked_at_s);
  // Before the launch there is no track, and home may be anywhere.
  const bool is_near =
      distance_m(track.back(), boat) < farthest_drift_m || (track.size() == 1 && home_kind == HomeKind::sent);
  if (!seen_at_s || !time_s) return is_armed && is_near;
  return std::abs(*time_s - *seen_at_s) < longest_absence_s && (is_near || !tracked_at_s);
}

Voyage VoyageFiles::read(std::vector<std::string>& problems) const {
  const auto take = [&](const char* name, const std::function<void(const fs::path&, const std::string&)>& parse) {
    const fs::path path = folder_ / name;
    const auto problem = storage::attempt([&] {
      if (!fs::exists(path)) return;
      // A file that cannot be read at all may be undamaged, so it is not set aside.
      const std::string contents = read_file(path);
      try {
        parse(path, contents);
      } catch (const NewerFormat&) {
        throw;
      } catch (const InputError& error) {
        problems.push_back(storage::set_aside_and_describe(path, error.what(), "it is not used"));
      }
    });
    if (problem) problems.push_back(fmt::format("the stored {} is not used: {}", name, *problem));
  };
  const auto take_lines = [&](const TextFile& file, const std::function<void(const Names&)>& parse) {
    take(file.name, [&](const fs::path& path, const std::string& text) {
      const Names lines = file.format.read_lines(path);
      // A cut-off number would be read as another place.
      if (!text.ends_with('\n')) throw InputError{"it is cut off"};
      parse(lines);
    });
  };

  Voyage voyage;
  take_lines(armed_file, [&](const Names& lines) { parse_arming(lines, voyage); });
  take_lines(track_file, [&](const Names& lines) { parse_track(lines, voyage); });
  take_lines(home_file, [&](const Names& lines) {
    const Position home = parse_position(lines.empty() ? "" : lines.back());
    if (voyage.track.empty()) voyage.track = {home};
    // The power may have failed between the two files.
    if (distance_m(home, voyage.track.front()) > 1) voyage.track = Trail{voyage.track}.from(home).corners();
  });
  take(bookmark_file, [&](const fs::path&, const std::string& packet) { voyage.bookmark = parse_bookmark(packet); });
  return voyage;
}

void VoyageFiles::write_arming(double time_s) const {
  write(folder_, armed_file, {std::string{armed_then}, fmt::format("{:.0f}", time_s)});
}

void VoyageFiles::forget_arming() const { write(folder_, armed_file, {}); }

void VoyageFiles::write_home(Position home) const { write(folder_, home_file, {format_position(home)}); }

void VoyageFiles::write_track(const std::vector<Position>& track, HomeKind kind, double time_s) const {
  Names lines{fmt::format("{:.0f}", time_s), std::string{home_kinds.at(static_cast<std::size_t>(kind))}};
  for (const Position corner : track) lines.push_back(format_position(corner));
  write(folder_, track_file, lines);
}

void VoyageFiles::write_bookmark(const std::optional<imc::PlanControl>& bookmark) const {
  if (!bookmark) return remove_durably(folder_ / bookmark_file);
  storage::replace_file(folder_ / bookmark_file, imc::encode(imc::Message{.body = *bookmark}));
}

}  // namespace lutra::safety
