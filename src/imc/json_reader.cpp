#include <cmath>
#include <limits>

#include <nlohmann/json.hpp>

#include "imc/codec.hpp"
#include "imc/json.hpp"
#include "imc/wire.hpp"

namespace lutra::imc {
namespace {

template <class T>
T number_from(const Json& json) {
  if constexpr (std::is_floating_point_v<T>) {
    if (json.is_null()) return std::numeric_limits<T>::quiet_NaN();
  }
  if (!json.is_number()) throw InputError{"{} is not a number", to_line(json)};
  const auto value = json.get<double>();
  using Limits = std::numeric_limits<T>;
  if (value < static_cast<double>(Limits::lowest()) || value > static_cast<double>(Limits::max())) {
    throw InputError{"{} is not from {} to {}", to_line(json), +Limits::lowest(), +Limits::max()};
  }
  if (std::is_integral_v<T> && value != std::floor(value)) throw InputError{"{} is not a whole number", value};
  return json.get<T>();
}

const std::string& text_from(const Json& json) {
  if (!json.is_string()) throw InputError{"{} is not text", to_line(json)};
  return json.get_ref<const std::string&>();
}

Json value_named(const Field& field, const std::string& name) {
  Names known;
  for (const NamedValue& named : field.values) {
    if (known.emplace_back(to_lower(named.name)) == to_lower(name)) return named.value;
  }
  throw InputError{"'{}' is none of {}{}", name, join(known), suggestion(name, known)};
}

const Field& field_named(const MessageType& type, const std::string& name) {
  if (const Field* field = type.field(name)) return *field;
  Names known;
  for (const Field& field : type.fields) known.emplace_back(field.name);
  throw InputError{"{} has no field '{}'{}", type.name, name, suggestion(name, known)};
}

Any body_from(const Json& json);

void assign(const Field& field, std::byte* at, const Json& json) {
  if (field.type == FieldType::text) {
    *reinterpret_cast<std::string*>(at) = text_from(json);
  } else if (field.type == FieldType::raw) {
    *reinterpret_cast<Bytes*>(at) = from_hex(text_from(json));
  } else if (field.type == FieldType::message) {
    *reinterpret_cast<Any*>(at) = body_from(json);
  } else if (field.type == FieldType::message_list) {
    if (!json.is_array()) throw InputError{"{} is not a list", to_line(json)};
    for (const Json& item : json) reinterpret_cast<std::vector<Any>*>(at)->push_back(body_from(item));
  } else {
    const Json number = json.is_string() && !field.values.empty() ? value_named(field, text_from(json)) : json;
    visit_number(field.type, [&]<class T>(T value) {
      value = number_from<T>(number);
      std::memcpy(at, &value, sizeof value);
    });
  }
}

Any opaque_from(const std::string& name, const Json& payload) {
  const auto id = name.starts_with('#') ? to_number(name.substr(1)) : Schema::built_in().get(name).id;
  if (!id) throw InputError{"'{}' is not a message id", name};
  return Opaque{.id = number_from<std::uint16_t>(Json(*id)), .payload = from_hex(text_from(payload))};
}

Any body_from(const Json& json) {
  if (json.is_null()) return {};
  if (!json.is_object() || !json.contains("type")) throw InputError{R"(a message is {{"type": …, "fields": {{…}}}})"};
  const std::string& name = text_from(json["type"]);
  if (json.contains("payload")) return opaque_from(name, json["payload"]);

  const MessageType& type = Schema::built_in().get(name);
  return Any::build(type, [&](std::byte* body) {
    if (!json.contains("fields")) return;
    if (!json["fields"].is_object()) throw InputError{"the fields of {} are not an object", name};
    for (const auto& item : json["fields"].items()) {
      const Field& field = field_named(type, item.key());
      at_place({}, fmt::format("{}.{}", name, field.name), [&] { assign(field, body + field.offset, item.value()); });
    }
  });
}

Json typed_value(const Field& field, std::string_view text) {
  if (field.type == FieldType::message || field.type == FieldType::message_list) return parse_json(text);
  const auto number = is_number(field.type) ? to_number(text) : std::nullopt;
  return number ? Json(*number) : Json(text);
}

}  // namespace

Json parse_json(std::string_view text, int max_members) {
  const auto limit = [&max_members](int depth, Json::parse_event_t event, Json&) {
    if (depth > 3 * max_nesting || (event == Json::parse_event_t::key && --max_members < 0))
      throw InputError{"the JSON is nested too deeply, or has too many members"};
    return true;
  };
  try {
    return Json::parse(text, limit);
  } catch (const Json::exception& error) {
    const std::string_view what = error.what();
    throw InputError{"bad JSON: {}", what.substr(what.find(']') + 2, 200)};
  }
}

Message from_json(const Json& json) {
  Message message{.body = body_from(json)};
  if (!message.body) throw InputError{"null is not a message"};
  const auto read = [&]<class T>(const char* key, T& value) {
    if (json.contains(key)) value = at_place({}, key, [&] { return number_from<T>(json[key]); });
  };
  read("time", message.header.time_s);
  read("src", message.header.source);
  read("src_ent", message.header.source_entity);
  read("dst", message.header.destination);
  read("dst_ent", message.header.destination_entity);
  return message;
}

Names split_words(std::string_view text) {
  Names words{""};
  int brackets = 0;
  bool quoted = false;
  for (const char letter : text) {
    if (letter == '"') quoted = !quoted;
    if (!quoted) brackets += (letter == '{' || letter == '[') - (letter == '}' || letter == ']');
    if ((letter == ' ' || letter == '\t') && !quoted && brackets == 0) {
      if (!words.back().empty()) words.emplace_back();
    } else if (letter != '"' || brackets > 0) {
      words.back() += letter;
    }
  }
  if (quoted) throw InputError{"a quote is not closed in '{}'", text};
  return words;
}

Message parse_message(std::string_view text) {
  text = trim(text);
  return text.starts_with('{') ? from_json(parse_json(text)) : parse_message(split_words(text));
}

Message parse_message(std::span<const std::string> words) {
  if (words.empty()) throw InputError{"a message starts with its type"};
  if (words.size() == 1 && trim(words[0]).starts_with('{')) return from_json(parse_json(words[0]));
  const MessageType& type = Schema::built_in().get(words[0]);
  Json json;
  json["type"] = type.name;
  for (const std::string& word : words.subspan(1)) {
    const std::size_t equals = word.find('=');
    if (equals == std::string::npos) throw InputError{"'{}' is not field=value", word};
    const std::string name = word.substr(0, equals);
    json["fields"][name] = typed_value(field_named(type, name), std::string_view{word}.substr(equals + 1));
  }
  return from_json(json);
}

}  // namespace lutra::imc
