#include "logs/name_book.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "imc/codec.hpp"
#include "imc/msg/announce.hpp"
#include "imc/msg/entity_info.hpp"
#include "imc/msg/entity_list.hpp"

namespace lutra::logs {

void NameBook::learn(const imc::Frame& frame) {
  if (frame.id != imc::Announce::message_id && frame.id != imc::EntityInfo::message_id &&
      frame.id != imc::EntityList::message_id)
    return;
  constexpr std::size_t max_entities = 1 << 16;
  constexpr std::size_t max_name_bytes = 200;
  const imc::SystemId source = frame.header.source;
  const auto label = [&](double id, const std::string& text) {
    if (id >= 0 && id < imc::no_entity && entities_.size() < max_entities)
      entities_[{source, static_cast<imc::EntityId>(id)}] = text.substr(0, max_name_bytes);
  };
  const imc::Any body = imc::decode(frame).body;
  if (const auto* announce = body.as<imc::Announce>()) systems_[source] = announce->sys_name.substr(0, max_name_bytes);
  if (const auto* info = body.as<imc::EntityInfo>()) label(info->id, info->label);
  if (const auto* list = body.as<imc::EntityList>()) {
    for (const auto& [text, id] : parse_tuples(list->list)) label(to_number(id).value_or(-1), text);
  }
}

std::string NameBook::system(imc::SystemId id) const {
  const auto found = systems_.find(id);
  return found != systems_.end() ? found->second : fmt::format("0x{:04X}", id);
}

std::string NameBook::entity(imc::SystemId system, imc::EntityId id) const {
  const auto found = entities_.find({system, id});
  return found != entities_.end() ? found->second : "";
}

}  // namespace lutra::logs
