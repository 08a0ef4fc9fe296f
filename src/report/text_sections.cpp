#include <algorithm>

#include "report/sections.hpp"

namespace lutra::report {
namespace {

constexpr std::size_t most_listed = 8;

template <class Predicate>
Names labels_where(const Analysis& analysis, const Predicate& is_so) {
  Names labels;
  for (const TagSummary& tag : analysis.tags) {
    if (is_so(tag)) labels.push_back(tag.facts->label());
  }
  return labels;
}

std::size_t count_doubtful(const Analysis& analysis) {
  std::size_t count = 0;
  for (const TagSummary& tag : analysis.tags) count += tag.doubtful;
  return count;
}

Markup things_to_check(const Dataset& dataset, const Analysis& analysis) {
  Markup items;
  const auto add = [&](const char* section, const std::string& what, const std::string& which) {
    items += html("<li><a href=\"#{}\">{}</a>{}</li>\n", section, what, which);
  };
  const auto add_names = [&](const char* section, const Names& names, const char* one, const char* many) {
    if (!names.empty()) add(section, counted(names.size(), one, many), ": " + listed(names, most_listed) + '.');
  };
  if (analysis.tracks == 0) add("receivers", "No tag could be located", ".");
  add_names("flags", labels_where(analysis, [](auto& tag) { return tag.stillness && tag.stillness->is_from_start; }),
            "tag never moves", "tags never move");
  add_names("flags", labels_where(analysis, [](auto& tag) { return tag.stillness && !tag.stillness->is_from_start; }),
            "tag has stopped moving", "tags have stopped moving");
  if (const std::size_t doubtful = count_doubtful(analysis); doubtful > 0) {
    add("flags", counted(doubtful, "detection is probably false", "detections are probably false"),
        ", by the short-interval rule.");
  }
  add_names("flags", labels_where(analysis, [](auto& tag) { return tag.is_stranger; }), "tag is not in the tag sheet",
            "tags are not in the tag sheet");
  add_names("tracks", labels_where(analysis, [](auto& tag) { return tag.facts->has_left_depth_range; }),
            "tag may be deeper than its sensor can tell", "tags may be deeper than their sensors can tell");
  Names wholly;
  Names partly;
  for (const ReceiverFacts& receiver : dataset.receivers) {
    if (!receiver.left_out.empty()) (receiver.is_left_out() ? wholly : partly).push_back(receiver.name);
  }
  add_names("receivers", wholly, "receiver was left out", "receivers were left out");
  add_names("receivers", partly, "receiver was left out for a time", "receivers were left out for a time");
  if (dataset.keeper) add("receivers", "The times may be off UTC", ", since they follow " + dataset.clock + '.');
  if (!dataset.warnings.empty()) add("inputs", counted(dataset.warnings.size(), "warning"), " came with the tracks.");
  return items.empty() ? html("<p class=\"check\">Nothing is flagged.</p>\n")
                       : html("<div class=\"check\"><h3>To check</h3><ul>\n{}</ul></div>\n", items);
}

Markup still_tags(const Dataset& dataset, const Analysis& analysis) {
  HtmlTable table{{"Tag", "Remarks", "From", "#For", "Place", "#95 % within (m)", "#Depth then (m)"}};
  for (const TagSummary& tag : analysis.tags) {
    if (!tag.stillness) continue;
    const Stillness& still = *tag.stillness;
    std::vector<double> depths_m;
    for (const Heard& heard : tag.detections) {
      if (heard.time_s >= still.since_s && std::isfinite(heard.depth_m)) depths_m.push_back(heard.depth_m);
    }
    table.add(
        {link_to(tag), remarks_on(tag), html("<time>{}</time>", spelt_time(still.since_s)),
         spelt_duration(still.until_s - still.since_s), spelt_place(dataset, still.place_m), figure(still.radius_m, 1),
         depths_m.empty() ? "" : figure(quantile(depths_m, 0.05), 1) + " to " + figure(quantile(depths_m, 0.95), 1)});
  }
  const Markup rows = table.markup();
  return html(
      "<h3>Tags that do not move</h3><p class=\"note\">A tag never moves if its fixes stay within {:g} m plus {:g} "
      "sigma "
      "of one place, for at least {}. It has stopped if they do so for its last {} or more. Up to two stray fixes in a "
      "row are forgiven. It takes {} fixes with a sigma of at most {:g} m to tell. The fish may be dead, may have shed "
      "the tag, or may only be resting.</p>\n{}",
      still_radius_m, still_sigmas, spelt_duration(never_moved_least_s), spelt_duration(stopped_least_s),
      still_least_fixes, still_most_sigma_m, rows.empty() ? html("<p>None was found.</p>\n") : rows);
}

Markup false_detections(const Dataset& dataset, const Analysis& analysis) {
  HtmlTable table{{"Tag", "#Detections", "#Short interval (s)", "#Fail the rule", "#Probably false",
                   "The first of those", "Remarks"}};
  for (const TagSummary& tag : analysis.tags) {
    if (tag.doubtful == 0 && !tag.is_stranger) continue;
    Markup first;
    if (tag.doubtful > 0) {
      const Heard& heard = tag.detections[std::ranges::find(tag.is_doubtful, true) - tag.is_doubtful.begin()];
      first = html("<time>{}</time> at {}", spelt_time(heard.time_s), dataset.receivers[heard.receiver].name);
    }
    table.add({link_to(tag), grouped(tag.detections.size()), figure(short_interval_s(*tag.facts), 0),
               grouped(tag.isolated), grouped(tag.doubtful), first, remarks_on(tag)});
  }
  const Markup rows = table.markup();
  return html(
      "<h3>Detections that are probably false</h3><p class=\"note\">A detection fails the short-interval rule (Pincock "
      "2012; min_lag in the R package glatos) if its receiver heard that tag neither before nor after it within the "
      "short interval. That is {:g} times the tag's mean interval in the tag sheet, or else {:g} s. It is then "
      "probably "
      "false, unless another receiver heard the same ping and passed the rule. {} Flagged detections are not removed "
      "from any file.</p>\n{}",
      short_interval_pings, usual_short_interval_s,
      dataset.has_tag_sheet ? "A tag that is not in the sheet is false, or else another study's."
                            : "With the whole tag sheet, tags that are not in it would be flagged as well.",
      rows.empty() ? html("<p>None was found.</p>\n") : rows);
}

Markup sentences(const char* heading, const Names& texts) {
  HtmlTable table{{heading}};
  for (const std::string& text : texts) table.add({text});
  return table.markup();
}

}  // namespace

Markup remarks_on(const TagSummary& tag) {
  Markup remarks = tag.facts->is_sync_tag() ? "sync tag " : "";
  if (tag.stillness) remarks += html("<mark>{}</mark> ", tag.stillness->is_from_start ? "never moves" : "has stopped");
  if (tag.is_false()) remarks += html("<mark>probably false</mark> ");
  if (tag.is_stranger) remarks += html("<mark>not in the sheet</mark> ");
  return remarks;
}

Markup summary_section(const Dataset& dataset, const Analysis& analysis) {
  const auto heard = std::ranges::count_if(
      analysis.tags, [](const TagSummary& tag) { return !tag.is_false() && !tag.facts->is_sync_tag(); });
  Markup figures;
  const auto add = [&](const std::string& value, const char* name) {
    figures += html("<div><dt>{}</dt><dd>{}</dd></div>", name, value);
  };
  add(grouped(heard), "Tags heard");
  add(grouped(analysis.tracks), "Tags tracked");
  const auto sync_tags = std::ranges::count_if(analysis.tags, [](auto& tag) { return tag.facts->is_sync_tag(); });
  if (sync_tags > 0) add(grouped(sync_tags), "Sync tags");
  if (const auto rest = std::ssize(analysis.tags) - heard - sync_tags; rest > 0) add(grouped(rest), "Doubtful codes");
  add(grouped(dataset.receivers.size()), "Receivers");
  add(grouped(dataset.detections.size()), "Detections");
  add(grouped(dataset.fixes.size()), "Fixes");
  if (!dataset.fixes.empty()) add(figure(analysis.median_sigma_m, 1) + " m", "Median sigma");
  return html("<dl class=\"figures\">{}</dl>\n{}", figures, things_to_check(dataset, analysis));
}

Markup flags_section(const Dataset& dataset, const Analysis& analysis) {
  Markup section = still_tags(dataset, analysis);
  section += false_detections(dataset, analysis);
  return section;
}

Markup inputs_section(const Dataset& dataset) {
  HtmlTable inputs{{"File, with its SHA-256", "Kind", "#Detections", "#Bytes"}};
  for (const InputFacts& input : dataset.inputs) {
    inputs.add({html("{}<small><code>{}</code></small>", input.name, input.sha256), input.kind,
                input.detections ? grouped(*input.detections) : "", input.bytes ? grouped(*input.bytes) : ""});
  }
  HtmlTable settings{{"Setting", "Value"}};
  for (const auto& [name, value] : dataset.settings) settings.add({name, value});
  return html("{}{}{}{}", inputs.markup(), settings.markup(), sentences("Warnings", dataset.warnings),
              sentences("Notes", dataset.notes));
}

}  // namespace lutra::report
