#include <algorithm>
#include <array>
#include <numeric>

#include "report/detection_range.hpp"
#include "report/plot.hpp"
#include "report/sections.hpp"

namespace lutra::report {
namespace {

Markup curve_marker(std::size_t index, double x, double y) {
  constexpr std::array shapes{"m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0", "m-3.5-3.5h7v7h-7z", "m0-4.5 4.5 8h-9z"};
  return html(R"(<path fill="{}" d="M{:.1f} {:.1f}{}"/>)", colour_of(index), x, y, shapes.at(index));
}

Markup share_figure(const DetectionRange& range) {
  Extent ranges_m{0, 0};
  for (const RangeCurve& curve : range.curves) ranges_m.include(curve.bins.back().range_m);
  Plot plot{{960, 300}, Axis::of_numbers(ranges_m, "Range (m)", 10), Axis::of_numbers({0, 100}, "Pings heard (%)", 5)};
  Markup keys;
  for (std::size_t index = 0; index < range.curves.size(); ++index) {
    const RangeCurve& curve = range.curves[index];
    std::string line;
    Markup markers;
    std::size_t pings = 0;
    for (const RangeBin& bin : curve.bins) {
      const double x = plot.x_px(bin.range_m);
      const double y = plot.y_px(100 * bin.share());
      line += fmt::format("{}{:.1f} {:.1f}", line.empty() ? 'M' : 'L', x, y);
      markers += html("<g><title>{} of {} at {:.0f} m</title>{}</g>", grouped(bin.heard), grouped(bin.pings),
                      bin.range_m, curve_marker(index, x, y));
      pings += bin.pings;
    }
    plot.add(html(R"(<path class="line" stroke="{}" d="{}"/>{})", colour_of(index), line, markers));
    const auto half_m = curve.half_range_m();
    keys += html(R"(<li><svg viewBox="-16 -8 26 16">{}</svg>{}: {}{}</li>)", curve_marker(index, 0, 0), curve.name,
                 counted(pings, "chance"), half_m ? fmt::format("; half are heard at {:.0f} m", *half_m) : "");
  }
  return html(
      "<figure>{}<ul class=\"legend\">{}</ul><figcaption>In bins of {:g} m that hold at least ten chances. A chance is "
      "one ping and one receiver that was listening. It counts only if other receivers heard the ping: two for a fish, "
      "which must be located to {:g} m, and one for a sync tag.</figcaption></figure>\n",
      plot.svg("Share of pings heard against range"), keys, range.bin_m, range_most_sigma_m);
}

Markup strength_figure(const std::vector<Sample>& snr_db) {
  constexpr std::size_t bin_count = 40;
  std::vector<double> ranges_m;
  ranges_m.reserve(snr_db.size());
  for (const Sample& sample : snr_db) ranges_m.push_back(sample.x);
  const Axis x = Axis::of_numbers({0, quantile(std::move(ranges_m), 0.999)}, "Range (m)", 10);
  const std::vector<Bin> bins = bin_samples(snr_db, x.extent, bin_count, 0.05);
  Extent values_db{0, 0};
  for (const Bin& bin : bins) values_db = {std::min(values_db.low, bin.low), std::max(values_db.high, bin.high)};
  Plot plot{{960, 220}, x, Axis::of_numbers(values_db, "Signal to noise (dB)", 5)};
  plot.add_bins(bins, bin_count, colour_of(0));
  return html(
      "<figure>{}<figcaption>The median of {}, in bins of {:g} m. The band holds 90 % of them.</figcaption></figure>\n",
      plot.svg("Signal to noise ratio against range"), counted(snr_db.size(), "detection"),
      x.extent.length() / bin_count);
}

std::vector<std::uint32_t> in_order_of_name(const std::vector<ReceiverFacts>& receivers) {
  std::vector<std::uint32_t> order(receivers.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::uint32_t index) { return std::string_view{receivers[index].name}; });
  return order;
}

Markup table_of_receivers(const Dataset& dataset, const Analysis& analysis) {
  HtmlTable table{{"Receiver", "#Detections", "#Tags", "#Offset (s)", "#Drift (ppm)", "#Steps", "#Noise (ms)",
                   "#Moved (m)", "Remarks"}};
  for (const std::uint32_t index : in_order_of_name(dataset.receivers)) {
    const ReceiverFacts& receiver = dataset.receivers[index];
    const std::optional<ClockFacts>& clock = receiver.clock;
    Names remarks;
    if (receiver.is_boat) remarks.emplace_back("boat");
    if (dataset.keeper == index) remarks.emplace_back("keeps the time");
    if (!receiver.is_boat && receiver.places_m.empty()) remarks.emplace_back("has no place");
    for (const TagSummary& tag : analysis.tags) {
      if (std::ranges::count(tag.facts->hangs_at, index) > 0) remarks.push_back("sync tag " + tag.facts->code);
    }
    const Markup out = receiver.left_out.empty() ? Markup{} : html(" <mark>left out</mark> {}", why_left_out(receiver));
    table.add({receiver.name, grouped(analysis.receivers[index].detections), grouped(analysis.receivers[index].tags),
               figure(clock ? clock->offset_s : NAN, 3), figure(clock ? clock->drift_ppm : NAN, 1),
               clock ? grouped(clock->steps) : "–", figure(clock ? clock->noise_s * 1000 : NAN, 2),
               figure(receiver.moved_m, 1), html("{}{}", join(remarks, "; "), out)});
  }
  return table.markup();
}

// All share one scale, which fits the usual receiver, so that a bad one stands out.
Markup residual_figure(const Dataset& dataset, const Analysis& analysis) {
  constexpr std::size_t bin_count = 48;
  constexpr std::size_t most_plots = 120;
  std::vector<const ReceiverFacts*> fitted;
  std::vector<double> spreads_ms;
  for (const std::uint32_t index : in_order_of_name(dataset.receivers)) {
    const ReceiverFacts& receiver = dataset.receivers[index];
    if (!receiver.clock || receiver.clock->residuals_s.empty()) continue;
    fitted.push_back(&receiver);
    spreads_ms.push_back(receiver.clock->noise_s * 1000);
  }
  if (fitted.empty()) return {};
  const double limit_ms = round_step(std::max(1.0, 5 * quantile(spreads_ms, 0.5)));
  Markup plots;
  for (const ReceiverFacts* receiver : std::span{fitted}.first(std::min(fitted.size(), most_plots))) {
    std::vector<Sample> residuals_ms = receiver->clock->residuals_s;
    for (Sample& sample : residuals_ms) sample.y *= 1000;
    const auto beyond = std::ranges::count_if(residuals_ms, [&](Sample each) { return std::abs(each.y) > limit_ms; });
    const Axis time = Axis::of_time(analysis.times_s, "", 4);
    Plot plot{{320, 130, 34}, time, Axis::of_numbers({-limit_ms, limit_ms}, shortened(receiver->name, 16), 2)};
    plot.add_bins(bin_samples(residuals_ms, time.extent, bin_count, 0.05), bin_count,
                  colour_of(receiver->left_out.empty() ? 0 : 1));
    plot.add(html(R"(<text class="end faint" x="302" y="13">{}{}</text>)", counted(residuals_ms.size(), "ping"),
                  beyond > 0 ? ", " + grouped(beyond) + " off scale" : ""));
    plots += plot.svg("Clock residuals of " + receiver->name);
  }
  return html(
      "<h3>Clock residuals (ms)</h3><p class=\"note\">A residual is how much later a sync tag's ping arrived than the "
      "fit expects; 1 ms is 1.5 m of range. Where synchronisation worked, the line keeps to zero and the band is "
      "narrow. A slope, a wave or a step shows a clock that was not followed. Echoes are late, so they widen the band "
      "upwards. The time is divided into {} bins; the line is each one's median, and the band holds 90 % of it.{}</p>\n"
      "<div class=\"clocks\">{}</div>\n",
      bin_count, fitted.size() > most_plots ? fmt::format(" Only the first {} are shown.", most_plots) : "", plots);
}

}  // namespace

std::string why_left_out(const ReceiverFacts& receiver) {
  Names parts;
  for (const tracking::LeftOut& out : receiver.left_out) {
    std::string when;
    if (std::isfinite(out.from_s)) when += "from " + spelt_time(out.from_s) + ' ';
    if (std::isfinite(out.to_s)) when += "until " + spelt_time(out.to_s) + ' ';
    parts.push_back(when + "because " + out.cause);
  }
  return listed(parts, 5);
}

Markup range_section(const Dataset& dataset, const Analysis& analysis) {
  const DetectionRange range = measure_detection_range(dataset, analysis);
  Markup section =
      !range.curves.empty()
          ? share_figure(range)
          : html("<p>Too few pings were heard by several receivers to tell what share of them is heard.</p>\n");
  if (!range.snr_db.empty()) section += strength_figure(range.snr_db);
  return section;
}

Markup receivers_section(const Dataset& dataset, const Analysis& analysis) {
  const auto synchronised = std::ranges::count_if(dataset.receivers, [](auto& each) { return each.clock.has_value(); });
  const bool has_moorings = !std::ranges::all_of(dataset.receivers, &ReceiverFacts::is_boat);
  const char* how = dataset.keeper     ? " No receiver is known to keep UTC, so the times may be off by minutes."
                    : synchronised > 0 ? " The boats' clocks tie the moorings to it."
                    : has_moorings     ? " No mooring was synchronised, so their times are taken as they stand."
                                       : " Each boat sets its clock by the satellites, so there are no residuals.";
  Markup section =
      html("<p>The tracks keep <b>{}</b>.{}</p>\n{}", dataset.clock, how, table_of_receivers(dataset, analysis));
  if (synchronised > 0) {
    section += html(
        "<p class=\"note\">Offset is how far the clock was ahead at first. Noise is the standard deviation of its "
        "residuals, without echoes. Moved is from its surveyed place to the fitted one.</p>\n");
  }
  section += residual_figure(dataset, analysis);
  return section;
}

}  // namespace lutra::report
