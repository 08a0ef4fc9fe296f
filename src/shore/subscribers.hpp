#pragma once

#include "base/rate_limit.hpp"
#include "shore/authenticator.hpp"
#include "shore/order_dispatcher.hpp"

namespace lutra::shore {

/// The open pages. Each has at most one update on its way, so a slow one skips steps and holds nobody up.
class Subscribers {
public:
  /// Operators have some more places, so that viewers cannot shut them out.
  static constexpr std::size_t max_viewers = 100;
  static constexpr std::size_t max_with_operators = 120;

  /// Steering input carries the time of the last update that its page got. If that is older than this, the operator is
  /// looking at a stale picture, and the input counts as zero.
  static constexpr double oldest_input_s = 1.5;

  struct Hooks {
    std::function<void(ViewerId, std::string)> write;  ///< Call has_written() once it is sent.
    std::function<void(ViewerId)> close;
  };

  Subscribers(Fleet& fleet, OrderDispatcher& dispatcher, Hooks hooks)
      : fleet_{fleet}, dispatcher_{dispatcher}, hooks_{std::move(hooks)} {}

  void set_time(Instant now) { now_ = now; }

  /// Empty if there is no room.
  std::optional<ViewerId> join(const Caller& caller);
  void leave(ViewerId id);

  /// Closes the pages of those who may no longer be here.
  void close_unless(const std::function<bool(const Caller&)>& is_valid);

  /// Handles a message from a page. A page that sends too many is closed, which also ends its steering.
  void hear(ViewerId id, std::string_view text, double time_s);
  void has_written(ViewerId id);

  /// Sends what has changed to each page that is ready for it.
  /// @param even_if_nothing sends an update without changes too, so that the pages' clocks go on.
  void update(double time_s, bool even_if_nothing);

  bool is_empty() const { return viewers_.empty(); }
  bool has_operator() const;

private:
  struct Viewer {
    Caller caller;
    std::map<std::string, LatestValues::Revision> seen{{"fleet", 0}};
    bool is_writing = false;
    std::string notice;
  };

  void obey(ViewerId id, Viewer& viewer, const Form& form, double time_s);

  Fleet& fleet_;
  OrderDispatcher& dispatcher_;
  Hooks hooks_;
  Instant now_;
  RateLimit<ViewerId> messages_{200, 2000};
  ViewerId last_id_ = 0;
  std::map<ViewerId, Viewer> viewers_;
};

}  // namespace lutra::shore
