#pragma once

#include "shore/fleet.hpp"
#include "shore/order_list.hpp"
#include "shore/orders.hpp"

namespace lutra::shore {

/// One open page.
using ViewerId = std::uint64_t;

/// Sends operators' orders, keeps the list of what became of them, and lets one hand at a time steer each boat.
/// It trusts its caller to have checked the role.
class OrderDispatcher {
public:
  /// The motors stop after the first silence of the hand, and it loses the boat after the second.
  static constexpr Duration stop_after = 500ms;
  static constexpr Duration let_go_after = 5s;

  struct Input {
    double throttle = 0;  ///< From -1 to 1, as is the turn to starboard.
    double turn = 0;
    bool overrides_guards = false;
  };

  OrderDispatcher(imc::SystemId own_id, Fleet& fleet, Exchanges& exchanges, imc::Outlet outlet)
      : own_id_{own_id}, fleet_{fleet}, exchanges_{exchanges}, outlet_{std::move(outlet)} {}

  void set_time(Instant now, double wall_time_s) { std::tie(now_, wall_time_s_) = std::pair{now, wall_time_s}; }

  /// Gives the order to each of `to`, and returns their entries as a JSON array. An order that is wrong for only some
  /// of them is listed as refused for those. @throws InputError if it can go to none.
  std::string give(const Form& form, const std::string& user);

  /// Lists an order and sends it. @return its number.
  std::uint64_t send(System& system, OperatorOrder order, const std::string& user);

  /// Empty if it is not among the last few hundred.
  std::optional<std::string> order_json(std::uint64_t number) const;

  OrderList& orders() { return orders_; }

  /// @throws InputError if another page steers that boat.
  void take_helm(ViewerId viewer, const std::string& user, System& boat);

  /// Does nothing unless the viewer has a helm.
  void steer(ViewerId viewer, Input input);
  void let_go(ViewerId viewer);

  /// The boat that it steers.
  std::optional<imc::SystemId> helm_of(ViewerId viewer) const;

  /// Call it several times a second while anyone steers.
  void tick();

private:
  struct Hand {
    imc::SystemId boat = imc::no_system;
    std::uint64_t order = 0;
    Instant heard_at;
    bool is_pushing = false;
  };

  std::vector<System*> addressees(const Form& form);
  std::uint64_t list(const System& system, const std::string& text, const std::string& user);
  void settle(std::uint64_t number, std::string_view state, const std::string& info);
  void push(Hand& hand, Input input);
  void drop_hands(const std::function<bool(const Hand&)>& is_dropped);

  imc::SystemId own_id_;
  Fleet& fleet_;
  Exchanges& exchanges_;
  imc::Outlet outlet_;
  Instant now_;
  double wall_time_s_ = 0;
  OrderList orders_{fleet_.overview()};
  std::map<ViewerId, Hand> hands_;
};

}  // namespace lutra::shore
