#include "imc/schema.hpp"

#include <algorithm>
#include <array>

#include <pugixml.hpp>

namespace lutra::imc {
namespace {

// In the order of FieldType.
constexpr std::array<std::string_view, 13> type_names{"int8_t",   "uint8_t", "int16_t",     "uint16_t", "int32_t",
                                                      "uint32_t", "int64_t", "fp32_t",      "fp64_t",   "plaintext",
                                                      "rawdata",  "message", "message-list"};

}  // namespace

const Schema& Schema::built_in() {
  static const Schema schema;
  return schema;
}

Schema::Schema() {
  for (const MessageType* type : built_in_types()) add(*type);
  index_names();
}

Schema::Schema(std::string_view xml, const std::string& file_name) {
  const auto place_at = [&](std::ptrdiff_t offset) {
    const auto before = xml.substr(0, static_cast<std::size_t>(std::max<std::ptrdiff_t>(offset, 0)));
    return Place{file_name, 1 + static_cast<int>(std::count(before.begin(), before.end(), '\n'))};
  };
  const auto keep = [&](const char* text) { return std::string_view{texts_.emplace_back(text)}; };

  pugi::xml_document document;
  if (const auto result = document.load_buffer(xml.data(), xml.size()); !result) {
    throw InputError{place_at(result.offset), "not well-formed XML: {}", result.description()};
  }
  for (const pugi::xml_node message : document.child("messages").children("message")) {
    const unsigned id = message.attribute("id").as_uint(0xFFFF);
    const std::string_view name = keep(message.attribute("abbrev").value());
    if (id >= 0xFFFF || name.empty()) {
      throw InputError{place_at(message.offset_debug()), "a message needs an abbrev and an id below 65535"};
    }
    auto& fields = fields_.emplace_back();
    for (const pugi::xml_node field : message.children("field")) {
      const std::string_view type_name = field.attribute("type").value();
      const auto* type = std::find(type_names.begin(), type_names.end(), type_name);
      if (type == type_names.end()) {
        throw InputError{place_at(field.offset_debug()), "'{}' is not a type of IMC", type_name};
      }
      fields.push_back({.name = keep(field.attribute("abbrev").value()),
                        .type = static_cast<FieldType>(type - type_names.begin()),
                        .unit = keep(field.attribute("unit").value())});
    }
    add(types_.emplace_back(MessageType{static_cast<std::uint16_t>(id), name, fields}));
  }
  if (types_.empty()) throw InputError{Place{file_name}, "it defines no IMC messages"};
  index_names();
}

void Schema::add(const MessageType& type) {
  by_id_.resize(std::max<std::size_t>(by_id_.size(), type.id + 1));
  by_id_[type.id] = &type;
}

void Schema::index_names() {
  for (const MessageType* type : by_id_) {
    if (type == nullptr) continue;
    names_.emplace_back(type->name);
    by_name_.push_back(type);
  }
  std::ranges::sort(by_name_, {}, &MessageType::name);
}

const MessageType* Schema::find(std::string_view name) const {
  const auto found = std::ranges::lower_bound(by_name_, name, {}, &MessageType::name);
  return found != by_name_.end() && (*found)->name == name ? *found : nullptr;
}

const MessageType& Schema::get(std::string_view name) const {
  if (const MessageType* type = find(name)) return *type;
  throw InputError{"no message is called '{}'{}", name, suggestion(name, names_)};
}

std::string Schema::name_of(std::uint16_t id) const {
  const MessageType* type = find(id);
  return type != nullptr ? std::string{type->name} : fmt::format("#{}", id);
}

}  // namespace lutra::imc
