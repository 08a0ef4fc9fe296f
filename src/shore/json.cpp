#include "shore/json.hpp"

#include <nlohmann/json.hpp>

namespace lutra::shore {

Json with_position(Json object, Position position) {
  object["lat"] = rounded(degrees(position.lat_rad), 7);
  object["lon"] = rounded(degrees(wrap_angle(position.lon_rad)), 7);
  return object;
}

Json json_message(const imc::Message& message) {
  try {
    return imc::to_json(message);
  } catch (const InputError&) {
    return nullptr;
  }
}

std::string splice_object(const SerialisedMembers& members) {
  std::string text = "{";
  for (const auto& [key, value] : members)
    text.append(text.size() > 1 ? "," : "").append(to_line(key) + ':').append(value);
  return text += '}';
}

std::string splice_array(const Names& items) { return '[' + join(items, ",") + ']'; }

}  // namespace lutra::shore
