#pragma once

#include "base/url.hpp"
#include "shore/exchanges.hpp"
#include "shore/form.hpp"
#include "shore/system.hpp"

/// @file What the API's orders and queries are in IMC. Each function throws InputError for what makes no sense.

namespace lutra::shore {

class Fleet;

/// An operator's order to one system.
struct OperatorOrder {
  std::string text;  ///< For the list of orders and the log book.
  Question question;
  bool takes_helm = false;      ///< It ends any steering by hand.
  bool is_for_station = false;  ///< It is about the boat, but the station carries it out.
  bool stops = false;           ///< The steering ends at once, without waiting for the answer.
  imc::Role role = imc::Role::operator_;
};

/// The order that `form` gives, for one system.
OperatorOrder make_order(const Form& form, const System& system, Fleet& fleet);

/// Starts a teleoperation that only `pilot` can steer.
OperatorOrder steering_order(imc::SystemId pilot);

/// A request that only reads, and how its answer becomes JSON.
struct Query {
  Question question;
  std::function<Json(const imc::Any& answer)> to_json;
  bool is_for_station = false;
};

/// @param what the path after the system's name. Empty if there is no such query. None of them changes anything.
std::optional<Query> make_query(const Target& what, const System& system);

/// Asks for a safe way to `lat`, `lon`, at `speed` if given.
Query route_query(const Form& form);

}  // namespace lutra::shore
