#pragma once

#include <map>
#include <optional>
#include <string>

#include "base/text.hpp"
#include "imc/message.hpp"

namespace lutra::link {

/// Picks some fields of some types, for a viewer that knows no IMC.
class JsonFields {
public:
  /// Each item is `Type:field+field`. A type with a position also has `latdeg` and `londeg`, and one with `vx` has
  /// `speed`. @throws InputError
  explicit JsonFields(const Names& items);

  std::vector<std::uint16_t> types() const;

  /// One flat object, on one line. `entity` is left out if it is empty.
  std::string describe(const imc::Message& message, const std::string& system, const std::string& entity) const;

private:
  std::map<std::uint16_t, Names> fields_;
};

}  // namespace lutra::link
