#pragma once

#include <map>
#include <vector>

#include "hunt/order.hpp"
#include "imc/message.hpp"

namespace lutra::hunt {

/// The hunts of the fleet, from what each boat last said of its own. Boats and the shore station each keep one.
class Roster {
public:
  static constexpr std::size_t most_boats = 512;

  struct Member {
    imc::HuntOrder order;
    double heard_s = 0;

    bool takes_part() const { return has_flag(order, imc::HuntOrder::Flags::takes_part); }
  };

  struct FleetHunt {
    imc::HuntOrder order;                     ///< The newest that any of its boats knows.
    std::map<imc::SystemId, Member> members;  ///< Includes boats that have left, until they start another hunt.
    double heard_s = 0;

    /// Whether a boat is in it.
    bool has_boats() const;
  };

  /// @param order must pass is_sound().
  void hear(imc::SystemId boat, const imc::HuntOrder& order, double time_s);

  void forget(imc::SystemId boat) { members_.erase(boat); }

  /// Null if that boat has reported no hunt.
  const Member* find(imc::SystemId boat) const;

  /// Those that boats are in come first, and then the youngest.
  std::vector<FleetHunt> hunts(double time_s) const;

private:
  std::map<imc::SystemId, Member> members_;
};

}  // namespace lutra::hunt
