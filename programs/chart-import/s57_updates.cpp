#include "s57_updates.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "base/error.hpp"
#include "iso8211.hpp"
#include "sources.hpp"

namespace lutra::import {
namespace {

enum Instruction { insert = 1, remove = 2, modify = 3 };

// A list of items of one size, and the field that says how an update changes it.
struct ListKind {
  std::string_view tag;
  std::string_view control_tag;
  std::size_t item_size;
};

constexpr std::array list_kinds{ListKind{"VRPT", "VRPC", 9}, ListKind{"SG2D", "SGCC", 8}, ListKind{"SG3D", "SGCC", 12},
                                ListKind{"FSPT", "FSPC", 8}};
constexpr std::size_t soundings_list = 2;
constexpr std::array<std::size_t, 2> pointer_lists{0, 3};
constexpr std::size_t edge_kind = 130;

// Least significant byte first.
std::size_t number_at(std::string_view bytes, std::size_t start, std::size_t size) {
  if (start + size > bytes.size()) throw InputError{"a field is too short"};
  std::size_t number = 0;
  for (std::size_t i = size; i-- > 0;) number = number << 8U | static_cast<unsigned char>(bytes[start + i]);
  return number;
}

// A record's kind and number, as in its first five bytes and in each pointer to it.
using RecordName = std::pair<std::size_t, std::size_t>;

RecordName name_at(std::string_view bytes, std::size_t start) {
  return {number_at(bytes, start, 1), number_at(bytes, start + 1, 4)};
}

std::string describe(RecordName name) {
  static const std::map<std::size_t, std::string> kinds{{100, "feature"}, {110, "point"}, {120, "node"}, {130, "edge"}};
  return fmt::format("{} {}", kinds.contains(name.first) ? kinds.at(name.first) : "record", name.second);
}

// A long list may come as several fields of one tag.
std::string bytes_under(const Record& record, std::string_view tag) {
  std::string bytes;
  for (const RecordField& field : record.fields) {
    if (field.tag == tag) bytes += field.bytes;
  }
  return bytes;
}

// The parts of a feature or vector record that a chart needs. National names and links between features are dropped.
struct Entry {
  std::size_t version = 0;
  Record head;
  std::map<std::size_t, std::string> attributes;  // By code, each with its code and terminator.
  std::array<std::string, list_kinds.size()> lists;
};

void change_attributes(Entry& entry, std::string_view changes) {
  while (!changes.empty()) {
    const std::size_t code = number_at(changes, 0, 2);
    const std::string_view attribute = changes.substr(0, changes.find('\x1F', 2));
    entry.attributes[code] = std::string{attribute} + '\x1F';
    if (attribute.substr(2) == "\x7F") entry.attributes.erase(code);
    changes.remove_prefix(std::min(attribute.size() + 1, changes.size()));
  }
}

void change_list(std::string& list, const ListKind& kind, std::string_view control, std::string_view items) {
  const std::size_t instruction = number_at(control, 0, 1);
  const std::size_t index = number_at(control, 1, 2);
  const std::size_t size = number_at(control, 3, 2) * kind.item_size;
  const std::size_t start = (index - 1) * kind.item_size;
  const std::size_t old_size = instruction == insert ? 0 : size;
  const std::size_t new_size = instruction == remove ? 0 : size;
  if (instruction < insert || instruction > modify || index == 0 || start + old_size > list.size() ||
      (instruction != remove && items.size() != size))
    throw InputError{"its {} does not fit the {} items that are there", kind.control_tag, list.size() / kind.item_size};
  list.replace(start, old_size, items.substr(0, new_size));
}

// Each control field governs the items that follow it. Items without one fill an empty list: that is how a new record
// comes, and how a straight edge gets its first points. A node has one place, which a new one replaces.
void change_lists(Entry& entry, const Record& record) {
  const bool is_node = name_at(record.fields[1].bytes, 0).first != edge_kind;
  const bool has_soundings = !entry.lists[soundings_list].empty() || !bytes_under(record, "SG3D").empty();
  for (std::size_t i = 0; i < list_kinds.size(); ++i) {
    const ListKind& kind = list_kinds.at(i);
    std::vector<std::pair<std::string, std::string>> changes(1);
    for (const RecordField& field : record.fields) {
      const bool is_other_lists = field.tag == "SGCC" && has_soundings != (kind.tag == "SG3D");
      if (field.tag == kind.control_tag && !is_other_lists) changes.emplace_back(field.bytes, "");
      if (field.tag == kind.tag) changes.back().second += field.bytes;
    }
    std::string& list = entry.lists.at(i);
    for (const auto& [control, items] : changes) {
      if (items.size() % kind.item_size != 0) throw InputError{"its {} is damaged", kind.tag};
      if (!control.empty()) {
        change_list(list, kind, control, items);
      } else if (list.empty() || (is_node && kind.tag == "SG2D" && !items.empty())) {
        list = items;
      } else if (!items.empty()) {
        throw InputError{"it does not say where its {} belongs", kind.tag};
      }
    }
  }
}

// A file that is cut off between two records looks whole, but for its own count of them.
void check_counts(const std::vector<Record>& records) {
  constexpr std::size_t first_count = 3;
  constexpr std::size_t kinds_counted = 8;
  const std::string structure = bytes_under(records.at(1), "DSSI");
  if (structure.size() != first_count + 4 * kinds_counted) throw InputError{"it is not binary, as an ENC must be"};
  std::size_t promised = 0;
  for (std::size_t i = 0; i < kinds_counted; ++i) promised += number_at(structure, first_count + 4 * i, 4);
  const auto held = std::ranges::count_if(records, [](const Record& record) {
    return record.fields.size() > 1 && (record.fields[1].tag == "FRID" || record.fields[1].tag == "VRID");
  });
  if (std::cmp_less(held, promised)) throw InputError{"it is cut off: it holds {} of its {} records", held, promised};
}

class Cell {
public:
  void add_file(const std::vector<Record>& records) {
    if (records.size() < 2) throw InputError{"it is cut off"};
    check_counts(records);
    const bool is_base = heads_.empty();
    if (is_base) heads_.push_back(records.front());
    describe_new_fields(records.front());
    for (auto record = records.begin() + 1; record != records.end(); ++record) {
      if (record->fields.size() < 2) throw InputError{"a record is damaged"};
      const auto& [tag, bytes] = record->fields[1];
      if (tag == "FRID" || tag == "VRID") {
        const RecordName name = name_at(bytes, 0);
        at_place({}, describe(name), [&] { add_record(name, *record, is_base); });
      } else if (is_base) {
        heads_.push_back(*record);
      } else if (tag == "DSPM" && std::ranges::none_of(heads_, [&](const Record& head) {
                   return bytes_under(head, "DSPM") == record->fields[1].bytes;
                 })) {
        throw InputError{"it changes the cell's units or scale"};
      }
    }
  }

  void check_pointers() const {
    for (const auto& [name, entry] : entries_) {
      for (const std::size_t i : pointer_lists) {
        for (std::size_t start = 0; start < entry.lists.at(i).size(); start += list_kinds.at(i).item_size) {
          if (const RecordName target = name_at(entry.lists.at(i), start); !entries_.contains(target))
            throw InputError{"{} needs {}, which is not there", describe(name), describe(target)};
        }
      }
    }
  }

  std::string bytes() const {
    std::string file;
    for (const Record& head : heads_) file += bytes_of(head);
    for (const auto& [name, entry] : entries_) {
      Record record = entry.head;
      std::string attributes;
      for (const auto& [code, attribute] : entry.attributes) attributes += attribute;
      if (!attributes.empty()) record.fields.push_back({"ATTF", attributes});
      for (std::size_t i = 0; i < list_kinds.size(); ++i) {
        if (!entry.lists.at(i).empty()) record.fields.push_back({std::string{list_kinds.at(i).tag}, entry.lists.at(i)});
      }
      file += bytes_of(record);
    }
    return file;
  }

private:
  // An update may bring the first field of its kind.
  void describe_new_fields(const Record& description) {
    std::vector<RecordField>& known = heads_.front().fields;
    for (const RecordField& field : description.fields) {
      if (std::ranges::find(known, field.tag, &RecordField::tag) == known.end()) known.push_back(field);
    }
  }

  void add_record(RecordName name, const Record& record, bool is_base) {
    const std::size_t version_at = record.fields[1].tag == "FRID" ? 9 : 5;
    const std::size_t version = number_at(record.fields[1].bytes, version_at, 2);
    const std::size_t instruction =
        is_base ? std::size_t{insert} : number_at(record.fields[1].bytes, version_at + 2, 1);
    if (instruction < insert || instruction > modify) throw InputError{"{} is no update instruction", instruction};
    const auto [found, is_new] = entries_.try_emplace(name);
    Entry& entry = found->second;
    if (is_new != (instruction == insert))
      throw InputError{"{}", is_new ? "it is to be changed, but is not there" : "it is there already"};
    if (!is_new && version != entry.version + 1)
      throw InputError{"version {} cannot follow version {}", version, entry.version};
    if (instruction == remove) return static_cast<void>(entries_.erase(found));
    entry.version = version;
    if (is_new) {
      entry.head = record;
      std::erase_if(entry.head.fields, [](const RecordField& field) {
        return !contains(Names{"0001", "FRID", "FOID", "VRID"}, field.tag);
      });
    }
    change_attributes(entry, bytes_under(record, "ATTF"));
    change_lists(entry, record);
  }

  std::vector<Record> heads_;  // The description of the fields, and the records about the cell as a whole.
  std::map<RecordName, Entry> entries_;
};

}  // namespace

std::string updated_cell(const Names& paths) {
  Cell cell;
  for (const std::string& path : paths) {
    const std::string bytes = read_bytes(path);
    at_place({path}, path == paths.front() ? "the cell cannot be read" : "the update cannot be applied",
             [&] { cell.add_file(read_records(bytes)); });
  }
  at_place({paths.back()}, "the cell is not whole", [&] { cell.check_pointers(); });
  return cell.bytes();
}

}  // namespace lutra::import
