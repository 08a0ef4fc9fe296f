#include "logs/export.hpp"

#include <nlohmann/json.hpp>

#include "base/csv.hpp"
#include "base/time.hpp"
#include "imc/first_release.hpp"
#include "imc/json.hpp"
#include "logs/name_book.hpp"

namespace lutra::logs {
namespace {

// A station of 0.1 logs what upgraded boats send, but has no definitions of the newer types to put beside the log.
const imc::Schema& schema_for(const imc::Frame& frame, const LogReader& reader) {
  const bool is_newer = reader.schema().find(frame.id) == nullptr && imc::is_after_first_release(frame.id);
  return is_newer ? imc::Schema::built_in() : reader.schema();
}

std::uint64_t for_each_chosen(LogReader& reader, const Names& types,
                              const std::function<void(const imc::Frame&)>& use) {
  for (const std::string& name : types) {
    // The first log may be older than a type that later ones hold.
    if (!name.starts_with('#') && imc::Schema::built_in().find(name) == nullptr) reader.schema().get(name);
  }
  std::uint64_t count = 0;
  while (const auto frame = reader.next()) {
    if (!types.empty() && !contains(types, schema_for(*frame, reader).name_of(frame->id))) continue;
    use(*frame);
    ++count;
  }
  return count;
}

std::string heading_of(const imc::MessageType* type) {
  std::string heading = "time,utc,system,entity,src,src_ent,dst,dst_ent";
  if (type == nullptr) return heading + ",payload\n";
  for (const imc::Field& field : type->fields) {
    const bool has_unit =
        imc::is_number(field.type) && !field.unit.empty() && field.unit != "Enumerated" && field.unit != "Bitfield";
    // A field with the name of a header column, such as `time`, gets its type's name in front.
    const std::string name = contains(split("time,utc,system,entity,src,src_ent,dst,dst_ent"), field.name)
                                 ? fmt::format("{}.{}", type->name, field.name)
                                 : std::string{field.name};
    heading += "," + csv_text(has_unit ? fmt::format("{} ({})", name, field.unit) : name);
  }
  return heading + "\n";
}

std::string cell_of(const imc::Json& value, imc::FieldType type) {
  if (value.is_null() || (value.is_number_float() && !std::isfinite(value.get<double>()))) return {};
  if (type == imc::FieldType::f32) return fmt::format("{}", value.get<float>());
  if (value.is_string()) return csv_text(value.get_ref<const std::string&>());
  return value.is_number() ? imc::to_line(value) : csv_text(imc::to_line(value));
}

std::string file_safe(std::string name) {
  std::ranges::replace_if(name, [](unsigned char letter) { return std::isalnum(letter) == 0 && letter != '-'; }, '_');
  return name;
}

// Names come anywhere in a log, and a restart may renumber the entities, so each log is read once for them first.
NameBook names_in(const std::filesystem::path& file) {
  NameBook names;
  LogReader reader{file};
  while (const auto frame = reader.next()) names.learn(*frame);
  return names;
}

}  // namespace

std::uint64_t export_json_lines(LogReader& reader, const Names& types, const TextSink& out) {
  return for_each_chosen(reader, types, [&](const imc::Frame& frame) {
    out(imc::to_line(imc::to_json(frame, schema_for(frame, reader))) + '\n');
  });
}

std::uint64_t export_csv(LogReader& reader, const Names& types,
                         const std::function<TextSink(const std::string&)>& open) {
  std::map<std::string, std::map<std::string, TextSink>> tables;  // By name, then by heading.
  std::map<std::pair<std::uint16_t, bool>, const TextSink*> current;
  std::optional<std::size_t> log_number;
  NameBook names;

  return for_each_chosen(reader, types, [&](const imc::Frame& frame) {
    if (std::exchange(log_number, reader.log_number()) != reader.log_number()) {
      names = names_in(reader.files()[reader.log_number()]);
      current.clear();
    }
    const imc::Json json = imc::to_json(frame, schema_for(frame, reader));
    const imc::MessageType* type = json.contains("payload") ? nullptr : schema_for(frame, reader).find(frame.id);
    const TextSink*& sink = current[{frame.id, type != nullptr}];
    if (sink == nullptr) {
      // A type that has other fields in a later log gets a second table.
      const std::string name =
          type != nullptr ? file_safe(std::string{type->name}) : fmt::format("unread-{}", frame.id);
      const auto [table, is_new] = tables[name].try_emplace(heading_of(type));
      if (is_new) {
        table->second = open(tables[name].size() == 1 ? name : fmt::format("{}-{}", name, tables[name].size()));
        table->second(table->first);
      }
      sink = &table->second;
    }
    const imc::Header& header = frame.header;
    std::string row =
        fmt::format("{},{},{},{},{},{},{},{}", header.time_s, format_iso_time(header.time_s),
                    csv_text(names.system(header.source)), csv_text(names.entity(header.source, header.source_entity)),
                    header.source, header.source_entity, header.destination, header.destination_entity);
    if (type == nullptr) row += "," + json["payload"].get<std::string>();
    for (const imc::Field& field : type != nullptr ? type->fields : std::span<const imc::Field>{}) {
      row += "," + cell_of(json["fields"][std::string{field.name}], field.type);
    }
    (*sink)(row + '\n');
  });
}

}  // namespace lutra::logs
