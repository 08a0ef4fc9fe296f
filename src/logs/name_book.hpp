#pragma once

#include <map>
#include <string>

#include "imc/frame.hpp"

namespace lutra::logs {

/// The names of systems and entities, as a log's Announce, EntityInfo and EntityList messages give them.
class NameBook {
public:
  void learn(const imc::Frame& frame);

  bool knows(imc::SystemId id) const { return systems_.contains(id); }

  /// The id in hex if no name is known.
  std::string system(imc::SystemId id) const;

  /// Empty if no label is known.
  std::string entity(imc::SystemId system, imc::EntityId id) const;

private:
  std::map<imc::SystemId, std::string> systems_;
  std::map<std::pair<imc::SystemId, imc::EntityId>, std::string> entities_;
};

}  // namespace lutra::logs
