#pragma once

#include <map>
#include <string>

#include "base/time.hpp"
#include "imc/message.hpp"

namespace lutra::link {

enum class Carrier : std::uint8_t { udp, tcp, mesh };
enum class Compression : std::uint8_t { none, zlib, gzip, bzip2 };

/// How one type of message is sent to one peer.
struct SendRule {
  /// The priority that bypasses all queues and the pacer, and is retransmitted without waiting for a loss.
  static constexpr int urgent = 100;

  bool is_sent = true;
  int priority = 30;
  bool ages = true;
  bool keeps_latest = false;  ///< Only the newest message of each source, entity and key field waits.
  std::size_t queue_length = 5;
  double lifetime_s = 60;  ///< 0 means for ever.
  double rate_hz = 0;      ///< 0 means no limit.
  bool is_reliable = false;
  bool is_ordered = false;  ///< Each waits until the one before it has arrived or failed.
  bool is_spooled = false;
  Carrier carrier = Carrier::udp;
  bool takes_mesh = true;
  Compression compression = Compression::none;

  /// Changes what the words name, as in "priority 60, latest, rate 2". @throws InputError
  void apply(std::string_view words);

  /// The whole rule, in the words that apply() reads.
  std::string text() const;

  bool wants_receipt() const { return is_reliable || is_ordered || is_spooled || priority == urgent; }

  /// The priority when the type was last sent `waited` ago. By Aegir's formula it grows by its own value each minute,
  /// up to 99.
  double priority_after(Duration waited) const;
};

/// The rules for one peer. An operator's override the configuration's, which override the built-in ones.
class SendRules {
public:
  /// Applies `words` on top of the type's earlier configuration. @throws InputError
  void configure(std::uint16_t type, const std::string& words);

  /// Sets the operator's override. Empty `words` remove it. @throws InputError
  void override_with(std::uint16_t type, const std::string& words);

  /// An addressed message is an order or an answer, so by default it is reliable and has a higher priority.
  SendRule for_type(std::uint16_t type, bool is_addressed) const;

private:
  std::map<std::uint16_t, std::string> configured_;
  std::map<std::uint16_t, std::string> overridden_;
};

/// The id of a type that is given by name or number. @throws InputError
std::uint16_t type_id(std::string_view name);

/// Whether it is an Abort, or a PlanControl that stops. Such orders are urgent, and cancel the orders before them.
bool is_stop_order(const imc::Any& body);

/// Whether a message of this type can set a boat going, so that it must not arrive after a later stop order.
bool can_start_motion(std::uint16_t type);

}  // namespace lutra::link
