#pragma once

#include "report/analysis.hpp"
#include "report/html.hpp"
#include "report/track_map.hpp"

/// @file The parts of the report, each without its heading. One that has nothing to show is empty.

namespace lutra::report {

/// The main figures, and a list of what the reader should check.
Markup summary_section(const Dataset& dataset, const Analysis& analysis);

/// The map of all tracks, and the table of tags.
Markup tracks_section(const Dataset& dataset, const Analysis& analysis, TrackMaps& maps);

/// For each track: its map, and depth, speed and sigma over time.
Markup fish_section(const Dataset& dataset, const Analysis& analysis, TrackMaps& maps);

/// When each tag was heard, and when each receiver heard any.
Markup presence_section(const Dataset& dataset, const Analysis& analysis);

Markup range_section(const Dataset& dataset, const Analysis& analysis);

/// The table of receivers, and the residuals of their clocks.
Markup receivers_section(const Dataset& dataset, const Analysis& analysis);

/// What a census asks: each tag's last good fix, or that it was only heard, or not at all.
Markup whereabouts_section(const Dataset& dataset, const Analysis& analysis);

/// Tags that do not move and detections that are probably false, with the rules.
Markup flags_section(const Dataset& dataset, const Analysis& analysis);

Markup inputs_section(const Dataset& dataset);

/// The most tracks that get a map and plots of their own.
inline constexpr std::size_t most_close_ups = 150;

/// The tag's name, which leads to its close-up if it has one.
Markup link_to(const TagSummary& tag);

/// What is flagged about the tag, in a few words each.
Markup remarks_on(const TagSummary& tag);

/// Why and when the receiver was left out. Empty if it never was.
std::string why_left_out(const ReceiverFacts& receiver);

}  // namespace lutra::report
