#include "iso8211.hpp"

#include <charconv>

#include "base/error.hpp"

namespace lutra::import {
namespace {

constexpr std::size_t leader_size = 24;
constexpr std::size_t tag_size = 4;
constexpr char end_of_field = '\x1E';

std::string_view part_of(std::string_view bytes, std::size_t start, std::size_t size) {
  if (start + size > bytes.size()) throw InputError{"it is cut off"};
  return bytes.substr(start, size);
}

std::size_t number_in(std::string_view bytes, std::size_t start, std::size_t size) {
  const std::string_view digits = part_of(bytes, start, size);
  std::size_t number = 0;
  if (std::from_chars(digits.begin(), digits.end(), number).ptr != digits.end() || digits.empty())
    throw InputError{"a record is damaged"};
  return number;
}

// The directory tells where the record ends, since the leader has no room for a length of over 99,999.
Record take_record(std::string_view& file) {
  Record record{std::string{part_of(file, 0, leader_size)}};
  const std::size_t size_digits = number_in(file, 20, 1);
  const std::size_t start_digits = number_in(file, 21, 1);
  const std::size_t entry_size = tag_size + size_digits + start_digits;
  std::size_t directory_end = leader_size;
  while (part_of(file, directory_end, 1)[0] != end_of_field) directory_end += entry_size;
  std::size_t end = directory_end + 1;
  for (std::size_t entry = leader_size; entry < directory_end; entry += entry_size) {
    const std::size_t size = number_in(file, entry + tag_size, size_digits);
    const std::size_t start = directory_end + 1 + number_in(file, entry + tag_size + size_digits, start_digits);
    if (size == 0 || start < end) throw InputError{"a record is damaged"};
    end = start + size;
    record.fields.push_back(
        {std::string{file.substr(entry, tag_size)}, std::string{part_of(file, start, size).substr(0, size - 1)}});
  }
  file.remove_prefix(end);
  return record;
}

}  // namespace

std::vector<Record> read_records(std::string_view file) {
  std::vector<Record> records;
  while (!file.empty()) records.push_back(take_record(file));
  return records;
}

std::string bytes_of(const Record& record) {
  std::string directory;
  std::string area;
  for (const auto& [tag, bytes] : record.fields) {
    directory += fmt::format("{}{:09}{:09}", tag, bytes.size() + 1, area.size());
    area += bytes + end_of_field;
  }
  const std::size_t area_start = leader_size + directory.size() + 1;
  const std::size_t size = area_start + area.size();
  return fmt::format("{:05}{}{:05}{}9904{}{}{}", size > 99'999 ? 0 : size, record.leader.substr(5, 7), area_start,
                     record.leader.substr(17, 3), directory, end_of_field, area);
}

}  // namespace lutra::import
