// Two rows are copies of one detection if they have the same receiver and tag in any spelling, if nothing else that
// both give differs, and if one time is the other cut or rounded to fewer decimals.
//
// Rows are paired one to one, so a whole second in one file stands for only one of the two detections that another
// file has within that second. Within one table only equal times are copies, and not even those if they are whole
// seconds in consecutive rows, since a fast tag or an echo may be heard twice in a second.

#include <algorithm>
#include <atomic>
#include <mutex>
#include <numeric>
#include <set>
#include <span>
#include <utility>

#include <fmt/format.h>

#include "study/code_space.hpp"
#include "study/detection_table.hpp"
#include "study/shifted_copies.hpp"

namespace lutra::study {
namespace {

constexpr double same_time_s = 6e-7;  // A double holds a Unix time to a quarter of a microsecond.

enum class Likeness { equal, cut, rounded };

bool are_alike(const DetectionRow& a, const DetectionRow& b, Likeness likeness) {
  if (likeness == Likeness::equal) return std::abs(a.time_s - b.time_s) < same_time_s;
  if (a.decimals == b.decimals) return false;
  const double step_s = std::pow(10.0, -std::min(a.decimals, b.decimals));
  const double lost_s = a.decimals > b.decimals ? a.time_s - b.time_s : b.time_s - a.time_s;
  return likeness == Likeness::cut ? lost_s > 0 && lost_s < step_s - same_time_s
                                   : lost_s < 0 && lost_s > -step_s / 2 - same_time_s;
}

// Of two spellings of a tag, Thelma's is kept, since the boats and their tag sheet use it.
void unify_tags(DetectionTable& table) {
  if (table.tags.empty()) return;
  const std::set<std::string> heard{table.tags.begin(), table.tags.end()};
  Names names;
  NameIndex index{names};
  std::vector<std::uint32_t> renumbered;
  for (const std::string& name : table.tags) {
    const auto tag = to_tag(name);
    const std::string thelmas = tag ? in_thelma_spelling(*tag).name() : name;
    renumbered.push_back(index[heard.contains(thelmas) ? thelmas : name]);
  }
  for (DetectionRow& row : table.rows) row.tag = renumbered[row.tag];
  table.tags = std::move(names);
}

// The fullest spelling is kept. A bare number stays apart if it may be either of two receivers. So does a boat, since
// its hydrophone may hang on a mooring on another day.
void unify_receivers(DetectionTable& table) {
  const std::vector<Receiver>& all = table.receivers;
  std::vector<std::uint32_t> order(all.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::uint32_t i) {
    return std::tuple{all[i].key(), all[i].family.empty(), all[i].name == all[i].serial, all[i].name.size(),
                      all[i].name};
  });
  std::vector<std::uint32_t> standing_for(all.size());
  std::vector<std::uint32_t> kept;  // Of those with the same key.
  for (const std::uint32_t i : order) {
    if (!kept.empty() && all[kept.front()].key() != all[i].key()) kept.clear();
    const auto is_same = [&](std::uint32_t k) { return all[k].is_boat == all[i].is_boat && all[k].may_be(all[i]); };
    const bool is_known = std::ranges::count_if(kept, is_same) == 1;
    standing_for[i] = is_known ? *std::ranges::find_if(kept, is_same) : i;
    if (!is_known) kept.push_back(i);
  }
  for (DetectionRow& row : table.rows) row.receiver = standing_for[row.receiver];
}

// Drops the names that no row has, and keeps the order of the others.
template <class Name>
void drop_unused(std::vector<DetectionRow>& rows, std::uint32_t DetectionRow::* member, std::vector<Name>& names) {
  if (names.empty()) return;
  std::vector<std::uint32_t> numbers(names.size());
  for (const DetectionRow& row : rows) numbers[row.*member] = 1;
  std::vector<Name> used;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (std::exchange(numbers[i], used.size()) != 0) used.push_back(std::move(names[i]));
  }
  for (DetectionRow& row : rows) row.*member = numbers[row.*member];
  names = std::move(used);
}

class CopyMerger {
public:
  explicit CopyMerger(DetectionTable& table) : table_{table}, rows_{table.rows}, is_copy_(table.rows.size()) {
    for (const std::string& name : table.tags) tags_.push_back(to_tag(name));
  }

  void merge(const ForEach& for_each) {
    std::vector<Entry> entries = list_entries();
    std::vector<std::span<Entry>> all;
    for (auto first = entries.begin(); first != entries.end(); first += std::ssize(all.back()))
      all.emplace_back(first, std::ranges::upper_bound(first, entries.end(), first->key, {}, &Entry::key));
    std::mutex mutex;
    std::map<std::size_t, ShiftedCopy> shifted;
    for_each(all.size(), [&](std::size_t index) {
      const auto copy = find_shifted(all[index]);
      if (!copy) return merge_series(all[index]);
      const std::scoped_lock lock{mutex};
      shifted.emplace(index, *copy);
    });
    if (!shifted.empty()) refuse_shifted_copy(shifted.begin()->second, table_);
    std::size_t kept = 0;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      if (!is_copy_[i]) rows_[kept++] = rows_[i];
    }
    rows_.resize(kept);
    if (twins_ == 0) return;
    table_.warnings.push_back(fmt::format(
        "{} rows have the same receiver, tag and whole second as the row before; each counts as a detection",
        twins_.load()));
  }

private:
  struct Entry {
    std::uint64_t key = 0;  // Shared by the rows that may be of one receiver and one tag.
    std::uint32_t row = 0;
    std::uint32_t twin = 0;  // How many rows just before it have the same whole second.
  };
  using Kept = std::multimap<double, std::uint32_t>;

  // No real file has more rows of one receiver and tag so close in time. It bounds the work for one that has.
  static constexpr int most_candidates = 64;

  std::vector<Entry> list_entries() const {
    Names keys;
    NameIndex index{keys};
    std::vector<std::uint64_t> of_receivers;
    of_receivers.reserve(table_.receivers.size());
    for (const Receiver& receiver : table_.receivers) of_receivers.push_back(index[receiver.key()]);
    std::vector<std::uint32_t> of_tags(std::max<std::size_t>(tags_.size(), 1));
    for (std::size_t i = 0; i < tags_.size(); ++i)
      of_tags[i] = index[tags_[i] ? std::to_string(tags_[i]->number) : table_.tags[i]];
    std::vector<Entry> entries;
    entries.reserve(rows_.size());
    for (const DetectionRow& row : rows_)
      entries.push_back(
          {of_receivers[row.receiver] << 32 | of_tags[row.tag], static_cast<std::uint32_t>(entries.size())});
    std::ranges::sort(entries, {}, [](const Entry& each) { return std::pair{each.key, each.row}; });
    return entries;
  }

  std::optional<ShiftedCopy> find_shifted(std::span<const Entry> series) const {
    std::vector<const DetectionRow*> rows;
    rows.reserve(series.size());
    for (const Entry& each : series) rows.push_back(&rows_[each.row]);
    const auto have_same_time = [](const DetectionRow& a, const DetectionRow& b) {
      return are_alike(a, b, Likeness::equal) || are_alike(a, b, Likeness::cut) || are_alike(a, b, Likeness::rounded);
    };
    return find_shifted_copy(rows,
                             {[this](const auto& a, const auto& b) { return may_be_same(a, b); }, have_same_time});
  }

  // The entries come in the order of their files.
  void merge_series(std::span<Entry> series) {
    for (std::size_t i = 1; i < series.size(); ++i) {
      const DetectionRow& row = rows_[series[i].row];
      const DetectionRow& before = rows_[series[i - 1].row];
      if (row.decimals == 0 && row.part == before.part && row.time_s == before.time_s)
        series[i].twin = series[i - 1].twin + 1;
    }
    std::ranges::stable_sort(series, {},
                             [&](const Entry& each) { return std::pair{rows_[each.row].time_s, each.twin}; });
    std::size_t first = 0;
    for (std::size_t i = 1; i <= series.size(); ++i) {
      if (i < series.size() && rows_[series[i].row].time_s - rows_[series[i - 1].row].time_s < 1) continue;
      if (i - first > 1) merge_cluster(series.subspan(first, i - first));
      first = i;
    }
  }

  // Takes the tables one by one, the finest first.
  void merge_cluster(std::span<Entry> cluster) {
    std::map<std::uint32_t, int> decimals;
    for (const Entry& each : cluster)
      decimals[rows_[each.row].part] = std::max<int>(decimals[rows_[each.row].part], rows_[each.row].decimals);
    std::ranges::stable_sort(cluster, {}, [&](const Entry& each) {
      return std::pair{-decimals[rows_[each.row].part], rows_[each.row].part};
    });
    Kept kept;
    for (auto first = cluster.begin(); first != cluster.end();) {
      const auto is_later = [&](const Entry& each) { return rows_[each.row].part != rows_[first->row].part; };
      const std::span own{first, std::find_if(first, cluster.end(), is_later)};
      first += std::ssize(own);
      merge_repeats(own);
      pair_off(own, kept);
      for (const Entry& each : own) {
        if (is_copy_[each.row]) continue;
        if (each.twin > 0) ++twins_;
        if (first != cluster.end()) kept.emplace(rows_[each.row].time_s, each.row);
      }
    }
  }

  void merge_repeats(std::span<const Entry> own) {
    for (std::size_t i = 1; i < own.size(); ++i) {
      for (std::size_t back = 1; back <= i && back <= most_candidates; ++back) {
        const std::size_t k = i - back;
        if (own[k].twin != own[i].twin || rows_[own[k].row].time_s != rows_[own[i].row].time_s) break;
        if (!is_copy_[own[k].row] && absorb(own[k].row, own[i].row)) break;
      }
    }
  }

  void pair_off(std::span<const Entry> own, Kept& kept) {
    Kept paired;
    for (const Likeness likeness : {Likeness::equal, Likeness::cut, Likeness::rounded}) {
      const double reach_s = likeness == Likeness::equal ? same_time_s : 1;
      for (const Entry& each : own) {
        if (is_copy_[each.row]) continue;
        const DetectionRow& row = rows_[each.row];
        auto other = kept.lower_bound(row.time_s - reach_s);
        for (int tried = 0; tried < most_candidates && other != kept.end(); ++tried, ++other) {
          if (other->first > row.time_s + reach_s) break;
          if (!are_alike(row, rows_[other->second], likeness) || !absorb(other->second, each.row)) continue;
          paired.insert(kept.extract(other));
          break;
        }
      }
    }
    kept.merge(paired);
  }

  bool is_bare(std::uint32_t tag) const { return !tags_.empty() && tags_[tag] && tags_[tag]->protocol.empty(); }

  bool may_share_receiver(const DetectionRow& a, const DetectionRow& b) const {
    const Receiver& one = table_.receivers[a.receiver];
    const Receiver& other = table_.receivers[b.receiver];
    // A boat is named by its id in what was exported from logs that lack its name.
    if (one.is_boat && other.is_boat && a.part != b.part) return true;
    // A bare number in ComPort's file is Thelma's. But two makers' receivers of one number do not hear one tag at once.
    return one.may_be(other) || one.name == other.serial || other.name == one.serial;
  }

  bool may_be_same(const DetectionRow& a, const DetectionRow& b) const {
    return (a.tag == b.tag || is_bare(a.tag) || is_bare(b.tag)) && may_share_receiver(a, b) &&
           (a.data == b.data || std::isnan(a.data + b.data)) &&
           (a.frequency_khz == b.frequency_khz || a.frequency_khz == 0 || b.frequency_khz == 0);
  }

  // Adds what the copy tells to the row. False if it is no copy.
  bool absorb(std::uint32_t index, std::uint32_t copy_index) {
    DetectionRow& row = rows_[index];
    const DetectionRow& copy = rows_[copy_index];
    if (!may_be_same(row, copy)) return false;
    if (copy.decimals > row.decimals) std::tie(row.time_s, row.decimals) = std::tie(copy.time_s, copy.decimals);
    if (is_bare(row.tag)) row.tag = copy.tag;
    if (table_.receivers[copy.receiver].is_boat && !table_.receivers[row.receiver].is_boat)
      row.receiver = copy.receiver;
    if (copy.is_placed() && (!row.is_placed() || (copy.has_own_place && !row.has_own_place)))
      std::tie(row.north, row.east, row.has_own_place) = std::tie(copy.north, copy.east, copy.has_own_place);
    if (std::isnan(row.value)) std::tie(row.value, row.unit) = std::tie(copy.value, copy.unit);
    for (const auto member :
         {&DetectionRow::data, &DetectionRow::snr_db, &DetectionRow::tag_depth_m, &DetectionRow::receiver_depth_m}) {
      if (std::isnan(row.*member)) row.*member = copy.*member;
    }
    if (row.clock_error_s == 0) row.clock_error_s = copy.clock_error_s;
    if (row.station == 0) row.station = copy.station;
    if (row.frequency_khz == 0) row.frequency_khz = copy.frequency_khz;
    row.is_under_way = row.is_under_way || copy.is_under_way;
    is_copy_[copy_index] = true;
    return true;
  }

  DetectionTable& table_;
  std::vector<DetectionRow>& rows_;
  std::vector<std::uint8_t> is_copy_;  // Not bits, since several threads write it.
  std::vector<std::optional<Tag>> tags_;
  std::atomic<std::size_t> twins_ = 0;
};

}  // namespace

void merge_copies(DetectionTable& table, const ForEach& for_each) {
  unify_tags(table);
  unify_receivers(table);
  CopyMerger{table}.merge(for_each);
  drop_unused(table.rows, &DetectionRow::tag, table.tags);
  drop_unused(table.rows, &DetectionRow::receiver, table.receivers);
  if (!std::ranges::is_sorted(table.rows, {}, &DetectionRow::time_s))
    std::ranges::stable_sort(table.rows, {}, &DetectionRow::time_s);
}

}  // namespace lutra::study
