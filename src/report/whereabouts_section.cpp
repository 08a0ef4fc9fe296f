#include <algorithm>
#include <ranges>

#include "report/sections.hpp"

namespace lutra::report {

Markup whereabouts_section(const Dataset& dataset, const Analysis& analysis) {
  constexpr double located_m = 20;
  HtmlTable table{{"Tag", "Result", "When", "Place", "#Sigma (m)"}};
  const auto when = [](double time_s) { return html("<time>{}</time>", spelt_time(time_s)); };
  for (const TagSummary& tag : analysis.tags) {
    if (tag.is_false() || tag.facts->is_sync_tag()) continue;
    const auto backwards = std::views::reverse(tag.fixes);
    const auto fix = std::ranges::find_if(backwards, [](const auto& each) { return each.sigma_m < located_m; });
    if (fix != backwards.end()) {
      table.add(
          {link_to(tag), "located", when(fix->time_s), spelt_place(dataset, fix->place_m), figure(fix->sigma_m, 1)});
    } else {
      table.add({link_to(tag), "heard", when(tag.detections.back().time_s), "", ""});
    }
  }
  for (const TagFacts& tag : dataset.unheard)
    table.add({html("<span class=\"tag\">{}</span>", tag.label()), "not heard", "", "", ""});
  const Markup rows = table.markup();
  if (rows.empty()) return {};
  return html("<p class=\"note\">A tag is located by its last fix with a sigma under {:g} m. {}</p>\n{}", located_m,
              dataset.has_tag_sheet ? "" : "Give the tag sheet to list also the tags that were not heard.", rows);
}

}  // namespace lutra::report
