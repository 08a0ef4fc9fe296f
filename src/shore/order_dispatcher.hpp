#pragma once

#include "shore/fleet.hpp"
#include "shore/order_list.hpp"
#include "shore/orders.hpp"

namespace lutra::shore {

/// One open page.
using ViewerId = std::uint64_t;

/// Sends operators' orders, keeps the list of what became of them, and lets one page at a time steer each boat.
/// It trusts its caller to have checked the role.
class OrderDispatcher {
public:
  /// When a steering page falls silent, the motors stop after `stop_after`, and its steering ends after `let_go_after`.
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
  struct Steering {
    imc::SystemId boat = imc::no_system;
    std::uint64_t order = 0;
    Instant heard_at;
    bool is_thrusting = false;
  };

  std::vector<System*> addressees(const Form& form);
  std::uint64_t list(const System& system, const std::string& text, const std::string& user, bool is_abort = false);
  void send_input(Steering& steering, Input input);
  void end_steering(const std::function<bool(const Steering&)>& is_dropped);

  imc::SystemId own_id_;
  Fleet& fleet_;
  Exchanges& exchanges_;
  imc::Outlet outlet_;
  Instant now_;
  double wall_time_s_ = 0;
  OrderList orders_{fleet_.overview()};
  std::map<ViewerId, Steering> steering_;
};

}  // namespace lutra::shore
