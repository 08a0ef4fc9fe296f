#pragma once

#include <atomic>
#include <cstddef>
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

  /// If given, messages wake the task only while this is true, and are batched otherwise, as by
  /// Task::subscribe_batched(). It is for a controller that is idle most of the day. Point it to a member of the task.
  const std::atomic<bool>* wakes_while = nullptr;

  /// For transports: also gets every message, of any type, that this vessel addresses to one other system. With
  /// From::anyone, that includes such messages from other systems.
  bool replies = false;

  /// Only from the entity with this label. A label that is empty, or that no entity has, lets all through.
  const Parameter<std::string>* entity = nullptr;
};

}  // namespace lutra
