#include "link/json_fields.hpp"

#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "base/geodesy.hpp"
#include "imc/json.hpp"
#include "imc/reflection.hpp"

namespace lutra::link {
namespace {

Names names_in(const imc::MessageType& type) {
  Names names;
  for (const imc::Field& field : type.fields) names.emplace_back(field.name);
  if (type.field("lat") != nullptr && type.field("lon") != nullptr) names.insert(names.end(), {"latdeg", "londeg"});
  if (type.field("vx") != nullptr && type.field("vy") != nullptr) names.emplace_back("speed");
  return names;
}

double derived(const imc::Any& body, const std::string& name) {
  const auto number = [&](const char* field) { return imc::number_in(body, field).value_or(0); };
  if (name == "speed") return std::hypot(number("vx"), number("vy"));
  const bool is_in_degrees = body.type()->field("lat")->unit == "°";
  const Position given =
      is_in_degrees ? Position::from_degrees(number("lat"), number("lon")) : Position{number("lat"), number("lon")};
  const Position position = displaced(given, {number("x"), number("y")});
  return degrees(name == "latdeg" ? position.lat_rad : position.lon_rad);
}

}  // namespace

JsonFields::JsonFields(const Names& items) {
  for (const std::string& item : items) {
    const Names parts = split(item, ":+");
    if (parts.size() < 2) throw InputError{"'{}' is not like Distance:value+validity", item};
    const imc::MessageType& type = imc::Schema::built_in().get(parts[0]);
    const Names known = names_in(type);
    for (const std::string& field : std::span{parts}.subspan(1)) {
      if (!contains(known, field))
        throw InputError{"{} has no field '{}'{}", type.name, field, suggestion(field, known)};
      fields_[type.id].push_back(field);
    }
  }
}

std::vector<std::uint16_t> JsonFields::types() const {
  std::vector<std::uint16_t> types;
  types.reserve(fields_.size());
  for (const auto& [type, fields] : fields_) types.push_back(type);
  return types;
}

std::string JsonFields::describe(const imc::Message& message, const std::string& system,
                                 const std::string& entity) const {
  const imc::Json all = imc::to_json(message).at("fields");
  imc::Json json{{"message", message.body.name()},
                 {"system", system},
                 {"stamp", message.header.time_s},
                 {"entity_id", message.header.source_entity}};
  if (!entity.empty()) json["entity"] = entity;
  for (const std::string& field : fields_.at(message.body.id()))
    json[field] = all.contains(field) ? all.at(field) : imc::Json(derived(message.body, field));
  return imc::to_line(json);
}

}  // namespace lutra::link
