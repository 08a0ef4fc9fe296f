#include "hunt/order.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "hunt/census_tags.hpp"
#include "hunt/hunt_terms.hpp"

namespace lutra::hunt {
namespace {

using Flags = imc::HuntOrder::Flags;
using Parts = imc::HuntControl::Parts;

constexpr unsigned end_parts = Parts::duration | Parts::ending;
constexpr unsigned term_parts = 0xFFU & ~end_parts;

double end_of(const imc::Any& hunt, double time_s) {
  const std::uint32_t duration_s = common_terms(hunt).duration;
  return duration_s > 0 ? time_s + duration_s : 0;
}

// A change gets a later time than the order that it changes, even if the clock is behind.
double later_than(double given_at_s, double time_s) { return std::max(time_s, given_at_s + 0.001); }

auto origin_of(const imc::HuntOrder& order) { return std::pair{order.began_at, order.first_checksum}; }

// The checksum breaks ties. Boats with different terms may get one change at the same time, and must still agree.
auto rank_of_terms(const imc::HuntOrder& order) { return std::pair{order.terms_given_at, checksum_of(order.hunt)}; }

// A boat's own duration may end its part sooner than the fleet's, but not later.
bool is_bounded_by(const imc::HuntOrder& own, const imc::HuntOrder& fleet) {
  return !has_flag(own, Flags::fleet_end) && fleet.ends_at > 0 && (own.ends_at == 0 || fleet.ends_at < own.ends_at);
}

}  // namespace

bool is_sound(const imc::HuntOrder& order) {
  constexpr double latest_s = 8e9;
  for (const double time_s :
       {order.began_at, order.first_changed_at, order.terms_given_at, order.ends_at, order.end_given_at}) {
    if (!(time_s >= 0 && time_s < latest_s)) return false;
  }
  try {
    if (!is_fleet_maneuver(order.hunt)) return false;
    checksum_of(order.hunt);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

imc::Hunt terms_of(const imc::HuntOrder& order) { return common_terms(order.hunt); }

imc::HuntOrder own_order(const imc::Any& hunt, double time_s) {
  return {time_s, checksum_of(hunt), 0, hunt, time_s, end_of(hunt, time_s), time_s};
}

imc::HuntOrder fleet_order(const imc::Any& hunt, double time_s) {
  imc::HuntOrder order = own_order(hunt, time_s);
  order.flags = Flags::fleet_terms | Flags::fleet_end;
  return order;
}

imc::Any maneuver_of(const imc::HuntOrder& order, double time_s) {
  const std::uint32_t left_s =
      order.ends_at > 0
          ? static_cast<std::uint32_t>(std::clamp<double>(std::round(order.ends_at - time_s), 1, UINT32_MAX))
          : 0;
  return edited(order.hunt, [&](auto& hunt) { hunt.duration = left_s; });
}

bool is_same_hunt(const imc::HuntOrder& own, const imc::HuntOrder& heard, double time_s) {
  if (own.hunt.type() != heard.hunt.type()) return false;
  if (origin_of(own) == origin_of(heard)) return true;
  if (!has_flag(heard, Flags::takes_part) || is_over(heard, time_s) || is_over(own, time_s)) return false;
  if (checksum_of(own.hunt) == checksum_of(heard.hunt)) return true;
  // Boats that were given the same hunt may not have heard each other before it was changed.
  const auto began_in_time = [](const imc::HuntOrder& one, const imc::HuntOrder& other) {
    return other.first_changed_at == 0 || one.began_at < other.first_changed_at;
  };
  return own.first_checksum == heard.first_checksum && began_in_time(own, heard) && began_in_time(heard, own);
}

std::optional<imc::HuntOrder> with_news(const imc::HuntOrder& own, const imc::HuntOrder& heard) {
  const bool is_elder = origin_of(heard) < origin_of(own);
  const bool has_terms = has_flag(heard, Flags::fleet_terms) && rank_of_terms(heard) > rank_of_terms(own);
  const bool has_end = has_flag(heard, Flags::fleet_end) && heard.end_given_at > own.end_given_at;
  const bool has_bound = has_flag(heard, Flags::fleet_end) && is_bounded_by(own, heard);
  if (!is_elder && !has_terms && !has_end && !has_bound) return std::nullopt;

  imc::HuntOrder order = own;
  order.hunt = with_parts((has_terms ? heard : own).hunt, (has_end ? heard : own).hunt, end_parts);
  if (is_elder) std::tie(order.began_at, order.first_checksum) = origin_of(heard);
  if (has_terms) {
    order.terms_given_at = heard.terms_given_at;
    order.first_changed_at = heard.first_changed_at;
    order.flags |= Flags::fleet_terms;
  }
  if (has_end) {
    order.end_given_at = heard.end_given_at;
    order.flags |= Flags::fleet_end;
  }
  if (has_end || has_bound) order.ends_at = heard.ends_at;
  return order;
}

imc::Any with_parts(const imc::Any& hunt, const imc::Any& values, unsigned parts) {
  if ((parts & (Parts::distance | Parts::widen)) != 0 && hunt.type() != values.type())
    throw InputError{"that is a change for a {}, and this is a {}", word_for(values), word_for(hunt)};
  const imc::Hunt given = common_terms(values);
  return edited(hunt, [&]<class Maneuver>(Maneuver& terms) {
    const auto take = [&](unsigned part, auto& field, const auto& value) {
      if ((parts & part) != 0) field = value;
    };
    take(Parts::tags, terms.tags, given.tags);
    take(Parts::area, terms.area, given.area);
    take(Parts::interval, terms.interval, given.interval);
    take(Parts::speed, terms.speed, given.speed);
    take(Parts::duration, terms.duration, given.duration);
    take(Parts::ending, terms.ending, static_cast<decltype(terms.ending)>(given.ending));
    take(Parts::ending, terms.lat, given.lat);
    take(Parts::ending, terms.lon, given.lon);
    if constexpr (std::is_same_v<Maneuver, imc::Hunt>) {
      take(Parts::distance, terms.distance, given.distance);
      take(Parts::widen, terms.widen, given.widen);
    } else if (const auto* census = values.as<imc::Census>()) {
      if (census->shore != 0) take(Parts::distance, terms.shore, census->shore);
      if (census->fade != 0) take(Parts::distance, terms.fade, census->fade);
      take(Parts::widen, terms.hot_spots, census->hot_spots);
    }
  });
}

imc::HuntOrder changed(imc::HuntOrder order, const imc::Any& values, unsigned parts, double time_s) {
  order.hunt = with_parts(order.hunt, values, parts);
  const bool is_as_at_first = checksum_of(order.hunt) == order.first_checksum;
  if ((parts & term_parts) != 0) {
    order.terms_given_at = later_than(order.terms_given_at, time_s);
    order.flags |= Flags::fleet_terms;
    if (order.first_changed_at == 0 && !is_as_at_first) order.first_changed_at = order.terms_given_at;
  }
  if ((parts & end_parts) != 0) {
    order.end_given_at = later_than(order.end_given_at, time_s);
    order.flags |= Flags::fleet_end;
  }
  if ((parts & Parts::duration) != 0) order.ends_at = end_of(values, time_s);
  return order;
}

std::string describe_tags(const imc::Any& hunt) {
  constexpr std::size_t most_named = 32;
  const std::string text = common_terms(hunt).tags;
  const Names tags = split(text, ", ;");
  if (is_census(hunt) && CensusTags{text}.is_any()) return "any tags";
  if (is_census(hunt) && CensusTags{text}.is_sheet()) return "the sheet's tags";
  return tags.size() > most_named ? fmt::format("{} tags", tags.size()) : "tags " + join(tags);
}

std::string describe(const imc::HuntOrder& order) {
  const imc::Hunt hunt = terms_of(order);
  const std::string end =
      order.ends_at > 0 ? format_utc(std::round(order.ends_at), "until %H:%M:%S UTC") : "with no end";
  return fmt::format("{} in an area of {} corners, {}", describe_tags(order.hunt), hunt.area.size(), end);
}

}  // namespace lutra::hunt
