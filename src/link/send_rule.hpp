#pragma once

#include <map>
#include <string>

#include "base/time.hpp"
#include "imc/message.hpp"

namespace lutra::link {

enum class Carrier : std::uint8_t { udp, tcp, mesh };
enum class Packing : std::uint8_t { none, zlib, gzip, bzip2 };

/// How one type of message is sent to one peer.
struct SendRule {
  /// It passes all else at once, and is repeated without waiting for an answer.
  static constexpr int urgent = 100;

  bool is_sent = true;
  int priority = 30;
  bool ages = true;
  bool keeps_latest = false;  ///< Of each source, entity and key field.
  std::size_t queue_length = 5;
  double lifetime_s = 60;  ///< 0 means for ever.
  double rate_hz = 0;      ///< 0 means any.
  bool is_reliable = false;
  bool is_ordered = false;  ///< Each waits until the one before it has arrived or failed.
  bool is_spooled = false;
  Carrier carrier = Carrier::udp;
  bool takes_mesh = true;
  Packing packing = Packing::none;

  /// Changes what the words name, as in "priority 60, latest, rate 2". @throws InputError
  void apply(std::string_view words);

  /// All of it, in those words.
  std::string text() const;

  bool wants_receipt() const { return is_reliable || is_ordered || is_spooled || priority == urgent; }

  /// By Aegir's formula, so long after its type was last sent.
  double priority_after(Duration waited) const;
};

/// The rules for one peer: the built-in ones, under the configuration's, under an operator's.
class SendRules {
public:
  /// These add to what was given before. @throws InputError
  void configure(std::uint16_t type, const std::string& words);

  /// Empty words take the override away. @throws InputError
  void override_with(std::uint16_t type, const std::string& words);

  /// A message for one system is an order or an answer, and is by default more precious than one for all.
  SendRule for_type(std::uint16_t type, bool is_addressed) const;

private:
  std::map<std::uint16_t, std::string> configured_;
  std::map<std::uint16_t, std::string> overridden_;
};

/// The id of a type that is given by name or number. @throws InputError
std::uint16_t type_id(std::string_view name);

/// Abort, and a PlanControl that stops. They have priority 100, and cancel the orders before them.
bool is_stop_order(const imc::Any& body);

/// Whether a message of this type can set a boat going, so that it must not arrive after a later stop order.
bool can_start_motion(std::uint16_t type);

}  // namespace lutra::link
