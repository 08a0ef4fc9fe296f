#pragma once

#include <deque>

#include "base/rate_limit.hpp"
#include "imc/frame.hpp"
#include "link/traffic_filter.hpp"
#include "runtime/task.hpp"

namespace lutra {

/// The keys `Transports`, `Rate Limiters` and `Filtered Entities`, by which a task chooses what it passes on.
class Selection {
public:
  explicit Selection(Task* task, std::string_view about_list);

  Parameter<Names> types;

  /// Whether the message's type is in the list.
  bool lists(const imc::Message& message);

  /// Applies the rates and the entities.
  bool passes(const imc::Message& message);

private:
  Task& task_;
  Parameter<Names> rates_;
  Parameter<Names> entities_;
  std::optional<std::vector<std::uint16_t>> ids_;
  std::optional<link::TrafficFilter> filter_;  // Made at first use, when all entities are there.
};

/// What every transport of plain IMC does between the bus and its packets.
class Gateway {
public:
  struct Outgoing {
    const imc::Message& message;
    Bytes packet;
    bool is_for_all;  ///< Otherwise it is an answer, for its destination alone.
  };

  /// @param print_in_key,print_out_key the names that DUNE gave this transport's two tracing keys.
  Gateway(Task* task, std::string_view print_in_key, std::string_view print_out_key,
          std::function<void(const Outgoing&)> send);

  /// Without listeners only answers are sent, which saves waking the task.
  void set_has_listeners(bool has_listeners);

  /// Puts a packet on the bus with an operator's authority, unless it claims to be this vessel's own or its type
  /// is flooding.
  void receive(imc::Message message);

  /// Lists a service, such as "imc+udp://0.0.0.0:6002/", in the Announce.
  void announce(const std::string& service);

private:
  void pass_on(const imc::Message& message);
  bool was_relayed(ByteView packet);
  void follow_keys();
  void warn_seldom(const std::string& text);

  Task& task_;
  std::function<void(const Outgoing&)> send_;
  Selection selection_;
  Parameter<bool> local_only_;
  Parameter<bool> prints_in_;
  Parameter<bool> prints_out_;
  SubscriptionId subscription_;
  bool has_listeners_ = false;
  std::deque<std::size_t> relayed_;
  RateLimit<std::uint16_t> by_type_{5000, 20000};  // So that no flood of another type keeps an Abort out.
  Instant next_warning_;
};

}  // namespace lutra
