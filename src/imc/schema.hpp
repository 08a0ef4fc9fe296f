#pragma once

#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "base/text.hpp"
#include "imc/message_type.hpp"

namespace lutra::imc {

/// The types that this build was generated from.
std::span<const MessageType* const> built_in_types();

/// Their definitions, as the IMC.xml of a log.
std::string_view built_in_xml();

/// The release of IMC that they follow, such as "5.4.31".
std::string_view standard_version();

/// A set of message definitions: this build's, or those that came with a log.
class Schema {
public:
  static const Schema& built_in();

  /// Reads an IMC.xml. @throws InputError
  Schema(std::string_view xml, const std::string& file_name);

  Schema(const Schema&) = delete;
  Schema& operator=(const Schema&) = delete;

  /// Null if not defined.
  const MessageType* find(std::uint16_t id) const { return id < by_id_.size() ? by_id_[id] : nullptr; }
  const MessageType* find(std::string_view name) const;

  /// @throws InputError, suggesting the nearest name.
  const MessageType& get(std::string_view name) const;

  /// The type's name, or "#id".
  std::string name_of(std::uint16_t id) const;

  /// Every type's name, in the order of their ids.
  const Names& names() const { return names_; }

private:
  Schema();
  void add(const MessageType& type);
  void index_names();

  std::vector<const MessageType*> by_id_;
  Names names_;
  std::vector<const MessageType*> by_name_;
  std::deque<std::string> texts_;
  std::deque<std::vector<Field>> fields_;
  std::deque<MessageType> types_;
};

}  // namespace lutra::imc
