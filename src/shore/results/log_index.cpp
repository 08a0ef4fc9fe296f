#include "shore/results/log_index.hpp"

#include <algorithm>

#include "base/time.hpp"
#include "hunt/order.hpp"
#include "imc/codec.hpp"
#include "logs/log_reader.hpp"
#include "shore/archive.hpp"
#include "shore/hunts.hpp"
#include "storage/file.hpp"
#include "tracking/detections.hpp"

namespace lutra::shore {
namespace {

namespace fs = std::filesystem;

constexpr double day_s = 86400;

// These bound what a damaged or strange log can put in memory.
constexpr std::size_t most_days_in_a_log = 1000;
constexpr std::size_t most_tags_in_a_day = 10'000;
constexpr std::size_t most_hunts_in_a_log = 1000;

bool overlap(report::Extent a, report::Extent b) { return a.low <= b.high && b.low <= a.high; }

bool are_one_hunt(const LoggedHunt& a, const LoggedHunt& b) {
  if (std::ranges::any_of(a.ids, [&](const std::string& id) { return b.ids.contains(id); })) return true;
  return overlap(a.times_s, b.times_s) && hunt::is_same_hunt(a.order, b.order, b.times_s.low);
}

void add_hunt(std::vector<LoggedHunt>& hunts, LoggedHunt hunt) {
  for (auto known = hunts.begin(); known != hunts.end();) {
    if (!are_one_hunt(*known, hunt)) {
      ++known;
      continue;
    }
    if (known->times_s.high > hunt.times_s.high) hunt.order = known->order;
    hunt.ids.merge(known->ids);
    hunt.times_s.include(known->times_s.low);
    hunt.times_s.include(known->times_s.high);
    known = hunts.erase(known);
  }
  hunts.push_back(std::move(hunt));
}

// A vessel writes one log at a time, so those before its last one of an earlier day had ended by then. Spare logs of
// detections run beside the others.
std::vector<fs::path> logs_since(std::vector<fs::path> files, double since_s) {
  const std::string earlier_day = since_s > 2 * day_s ? format_utc(since_s - day_s, "%Y%m%d") : "";
  std::set<fs::path> finished_vessels;
  std::vector<fs::path> wanted;
  for (fs::path& file : files) {
    const fs::path day = file.parent_path().parent_path();
    const bool is_spare = file.parent_path().string().ends_with("_detections");
    if (!is_spare && finished_vessels.contains(day.parent_path())) continue;
    if (!is_spare && day.filename().string() < earlier_day) finished_vessels.insert(day.parent_path());
    wanted.push_back(std::move(file));
  }
  return wanted;
}

}  // namespace

LogIndex::Log LogIndex::read_log(const fs::path& file, const std::function<void()>& on_reading) {
  constexpr std::size_t frames_between_calls = 100'000;
  Log log;
  const auto day_of = [&](double time_s) -> Day* {
    const double start_s = std::floor(time_s / day_s) * day_s;
    if (!(start_s >= 0 && start_s < 1e10)) return nullptr;
    if (log.days.size() == most_days_in_a_log && !log.days.contains(start_s)) return nullptr;
    Day& day = log.days[start_s];
    day.times_s.include(time_s);
    return &day;
  };
  std::optional<logs::LogReader> reader;
  // A log that cannot be opened holds nothing, and must not hide the others.
  if (storage::attempt([&] { reader.emplace(file); })) return log;
  std::optional<imc::SystemId> owner;
  tracking::DetectionReader detections;
  std::size_t frames = 0;
  while (const auto frame = reader->next()) {
    if (++frames % frames_between_calls == 0) on_reading();
    // Other systems' clocks may be wrong.
    if (!owner) owner = frame->header.source;
    if (frame->header.source == owner) day_of(frame->header.time_s);
    if (frame->id != imc::TBRFishTag::message_id && frame->id != imc::HuntOrder::message_id) continue;
    const imc::Message message = imc::decode(*frame);
    if (const auto detection = detections.read(message)) {
      Day* day = day_of(detection->time_s);
      if (day == nullptr) continue;
      day->detections_s.include(detection->time_s);
      if (day->tags.size() < most_tags_in_a_day) day->tags.insert(tracking::tag_id_of(detection->heard));
    }
    // An addressed order is only being passed on.
    const auto* order = message.body.as<imc::HuntOrder>();
    if (order == nullptr || imc::is_one_system(message.header.destination) || !hunt::is_sound(*order)) continue;
    const report::Extent times_s{order->began_at, std::max(order->began_at, message.header.time_s)};
    if (log.hunts.size() < most_hunts_in_a_log) add_hunt(log.hunts, {*order, {id_of(*order)}, times_s});
  }
  return log;
}

void LogIndex::update(double since_s, const OnReading& on_reading) {
  const std::vector<fs::path> all = find_data_files(root_);
  const std::set<fs::path> present{all.begin(), all.end()};
  std::erase_if(logs_, [&](const auto& entry) { return !present.contains(entry.first); });
  std::vector<std::pair<fs::path, std::uintmax_t>> unread;
  double total_bytes = 1;
  for (const fs::path& file : logs_since(all, since_s)) {
    std::error_code gone;
    const std::uintmax_t bytes = fs::file_size(file, gone);
    if (gone || (logs_.contains(file) && logs_.at(file).bytes == bytes)) continue;
    unread.emplace_back(file, bytes);
    total_bytes += static_cast<double>(bytes);
  }
  std::ranges::stable_sort(unread, std::greater{},
                           [](const auto& each) { return each.first.parent_path().parent_path().filename(); });
  double read_bytes = 0;
  for (const auto& [file, bytes] : unread) {
    const auto tell = [&] { on_reading(read_bytes / total_bytes); };
    tell();
    Log log = read_log(file, tell);
    log.bytes = bytes;
    logs_[file] = std::move(log);
    read_bytes += static_cast<double>(bytes);
  }
}

std::map<double, std::size_t> LogIndex::days() const {
  std::map<double, std::set<std::uint64_t>> tags;
  for (const auto& [file, log] : logs_) {
    for (const auto& [start_s, day] : log.days) tags[start_s].insert(day.tags.begin(), day.tags.end());
  }
  std::map<double, std::size_t> counts;
  for (const auto& [start_s, heard] : tags) counts[start_s] = heard.size();
  return counts;
}

std::vector<LoggedHunt> LogIndex::hunts() const {
  std::vector<LoggedHunt> hunts;
  for (const auto& [file, log] : logs_) {
    for (const LoggedHunt& hunt : log.hunts) add_hunt(hunts, hunt);
  }
  std::ranges::sort(hunts, {}, [](const LoggedHunt& hunt) { return hunt.times_s.low; });
  return hunts;
}

bool LogIndex::has_detections(report::Extent times_s) const {
  return std::ranges::any_of(logs_, [&](const auto& log) {
    return std::ranges::any_of(log.second.days,
                               [&](const auto& day) { return overlap(day.second.detections_s, times_s); });
  });
}

std::vector<fs::path> LogIndex::logs_of(report::Extent times_s) const {
  std::vector<fs::path> files;
  for (const auto& [file, log] : logs_) {
    if (std::ranges::any_of(log.days, [&](const auto& day) { return overlap(day.second.times_s, times_s); }))
      files.push_back(file);
  }
  return files;
}

}  // namespace lutra::shore
