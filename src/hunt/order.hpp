#pragma once

#include <optional>
#include <string>

#include "imc/msg/hunt.hpp"
#include "imc/msg/hunt_control.hpp"
#include "imc/msg/hunt_order.hpp"

/// @file A hunt as one thing of the fleet. Each boat has a copy of the order, in two parts with a time each: the terms
/// (tags, area, interval and so on) and the end. Of each part the later one wins, so the copies agree in whatever
/// sequence the boats hear each other. What a plan or a text gave to one boat is that boat's own, and does not spread.

namespace lutra::hunt {

/// Whether it holds a Hunt with tags and an area, and its times are numbers. The functions below need that.
bool is_sound(const imc::HuntOrder& order);

/// Its terms and ending.
const imc::Hunt& terms_of(const imc::HuntOrder& order);

/// Whether that flag is set.
inline bool has_flag(const imc::HuntOrder& order, unsigned flag) { return (order.flags & flag) != 0; }

/// Whether its end has come.
inline bool is_over(const imc::HuntOrder& order, double time_s) { return order.ends_at > 0 && order.ends_at <= time_s; }

/// Of a boat that starts a Hunt by itself. @throws InputError for bad tags or corners.
imc::HuntOrder own_order(const imc::Hunt& hunt, double time_s);

/// Of a hunt that is started for the fleet. @throws InputError likewise.
imc::HuntOrder fleet_order(const imc::Hunt& hunt, double time_s);

/// The maneuver for a boat that sets out now.
imc::Hunt maneuver_of(const imc::HuntOrder& order, double time_s);

/// Whether they began as one, or `heard` goes on and has the same tags and area.
bool is_same_hunt(const imc::HuntOrder& own, const imc::HuntOrder& heard, double time_s);

/// `own` with what is newer in another copy of the same hunt. Empty if nothing is.
std::optional<imc::HuntOrder> with_news(const imc::HuntOrder& own, const imc::HuntOrder& heard);

/// `hunt` with those of HuntControl's parts taken from `values`.
imc::Hunt with_parts(imc::Hunt hunt, const imc::Hunt& values, unsigned parts);

/// The order after a change for the whole fleet. @throws InputError for bad tags or corners.
imc::HuntOrder changed(imc::HuntOrder order, const imc::Hunt& values, unsigned parts, double time_s);

/// Such as "tags 200, 201 in an area of 4 corners, until 14:30:00 UTC", for the log book.
std::string describe(const imc::HuntOrder& order);

}  // namespace lutra::hunt
