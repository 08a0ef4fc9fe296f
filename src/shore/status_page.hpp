#pragma once

#include <map>

#include "base/geodesy.hpp"
#include "imc/message.hpp"
#include "logs/log_book.hpp"
#include "runtime/entity_table.hpp"

namespace lutra::shore {

/// A read-only view of one vessel, as a web page and as JSON.
class StatusPage {
public:
  StatusPage(std::string vessel_name, const EntityTable& entities, std::size_t log_book_lines)
      : vessel_name_{std::move(vessel_name)}, entities_{entities}, log_book_{log_book_lines} {}

  /// The types that the web page shows. The JSON lists any other type that is passed to hear() as well.
  static std::vector<std::uint16_t> types();

  /// Keeps the latest of each type, entity and key. Pass the vessel's own messages only.
  void hear(const imc::Message& message);

  /// @param time_s the Unix time now, by which messages are judged stale. @{
  std::string html(double time_s) const;
  std::string json(double time_s) const;
  /// @}

private:
  template <class T>
  const T* latest() const;

  std::string vessel_name_;
  const EntityTable& entities_;
  logs::LogBook log_book_;
  std::map<std::tuple<std::uint16_t, imc::EntityId, double>, imc::Message> latest_;
};

}  // namespace lutra::shore
