#pragma once

#include <atomic>
#include <cstddef>
#include <memory>
#include <string>

namespace lutra {

template <class T>
class Parameter;

/// Whose messages a subscription gets. Only `anyone` gets what this vessel addresses to another system, unless it is an
/// answer: an order for a neighbour must not be carried out here.
enum class From {
  usual,      ///< `addressed`; but `own` for the types that imc/delivery.ini calls state or onboard.
  own,        ///< This vessel's.
  addressed,  ///< This vessel's, and others' that are addressed to it or to all.
  anyone,     ///< All that the vessel hears.
};

/// What waits for a subscriber that is busy.
enum class Keep {
  usual,   ///< `latest` for the types that imc/delivery.ini calls state, and `queue` for the rest.
  queue,   ///< Every message. On overflow the oldest goes, and the task reports a fault.
  latest,  ///< The newest of each type, system, entity and key field.
};

/// The options of a subscription.
struct Listening {
  From from = From::usual;
  Keep keep = Keep::usual;
  std::size_t capacity = 256;

  /// Messages may wait for the task's next timer, up to a second, which saves waking it for each.
  bool unhurried = false;

  /// If given, the subscription is unhurried whenever this is false: for a controller that is idle most of the day.
  std::shared_ptr<const std::atomic<bool>> hurried_while;

  /// The handler may ask Context::published_at() how old the message is.
  bool timed = false;

  /// Also gets whatever this vessel addresses to one other system, of any type; and with From::anyone, what others do.
  bool replies = false;

  /// Only from the entity with this label. A label that is empty, or that no entity has, lets all through.
  const Parameter<std::string>* entity = nullptr;
};

}  // namespace lutra
