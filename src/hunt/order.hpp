#pragma once

#include <optional>
#include <string>

#include "hunt/fleet_maneuver.hpp"
#include "imc/msg/hunt_control.hpp"
#include "imc/msg/hunt_order.hpp"

/// @file How the fleet agrees on a hunt's order. Each boat has a copy, in two parts that each carry a time: the terms
/// (tags, area, interval and so on) and the end. For each part the later time wins, so the copies converge in whatever
/// sequence the boats hear each other. An order that a plan or a text command gave to one boat does not spread.
/// All of this holds for a census too.

namespace lutra::hunt {

/// Whether it holds a Hunt or a Census with tags and an area, and its times are numbers. The functions below need that.
bool is_sound(const imc::HuntOrder& order);

/// Its terms and ending, as far as a Hunt has fields for them.
imc::Hunt terms_of(const imc::HuntOrder& order);

/// Whether that flag is set.
inline bool has_flag(const imc::HuntOrder& order, unsigned flag) { return (order.flags & flag) != 0; }

/// Whether its end has come.
inline bool is_over(const imc::HuntOrder& order, double time_s) { return order.ends_at > 0 && order.ends_at <= time_s; }

/// The order of a boat that starts a Hunt by itself. @throws InputError for bad tags or corners.
imc::HuntOrder own_order(const imc::Any& hunt, double time_s);

/// The order of a hunt that is started for the fleet. @throws InputError for bad tags or corners.
imc::HuntOrder fleet_order(const imc::Any& hunt, double time_s);

/// The maneuver for a boat that sets out now.
imc::Any maneuver_of(const imc::HuntOrder& order, double time_s);

/// Whether both are copies of one hunt: they have the same origin, or both are running with the same tags and area.
bool is_same_hunt(const imc::HuntOrder& own, const imc::HuntOrder& heard, double time_s);

/// `own` with what is newer in another copy of the same hunt. Empty if nothing is.
std::optional<imc::HuntOrder> with_news(const imc::HuntOrder& own, const imc::HuntOrder& heard);

/// `hunt`, with the fields that the HuntControl mask `parts` names taken from `values`.
/// @throws InputError if it names a field of a Hunt for a Census, or the other way round.
imc::Any with_parts(const imc::Any& hunt, const imc::Any& values, unsigned parts);

/// The order after a change for the whole fleet. @throws InputError for bad tags or corners.
imc::HuntOrder changed(imc::HuntOrder order, const imc::Any& values, unsigned parts, double time_s);

/// Such as "tags 200, 201" or "any tags". @throws InputError for bad tags.
std::string describe_tags(const imc::Any& hunt);

/// Such as "tags 200, 201 in an area of 4 corners, until 14:30:00 UTC", for the log book.
std::string describe(const imc::HuntOrder& order);

}  // namespace lutra::hunt
