#include "kit/chart_keys.hpp"
#include "kit/tag_sheet_key.hpp"
#include "runtime/task.hpp"
#include "world/deck.hpp"
#include "world/shared_fish.hpp"

namespace lutra {
namespace {

// A tag is as the sheet describes it, and otherwise like a scenario's.
world::SharedFish::TagKind simulated_tag(const study::Tag& named, const study::TagSheet& sheet) {
  constexpr double shortest_interval_s = 3.5;
  const study::TagRow* row = sheet.find(named);
  const study::Tag tag = row != nullptr && !row->tag.protocol.empty() ? row->tag : named;
  world::SharedFish::TagKind kind{.code = {.tag = tag.number, .protocol = tag.protocol.empty() ? "S256" : tag.protocol},
                                  .programme = {.interval_s = {7, 13}}};
  kind.code.frequency_khz = row != nullptr && row->frequency_khz != 0 ? row->frequency_khz : 69;
  if (!kind.code.protocol.starts_with('R') && kind.code.protocol != "OPi") kind.depth_step_m = 0.392;
  if (row == nullptr) return kind;
  if (row->shortest_interval_s >= shortest_interval_s)
    kind.programme = {.interval_s = {row->shortest_interval_s, row->longest_interval_s},
                      .intervals_s = row->intervals_s};
  if (kind.depth_step_m && row->sensor.is_depth() && row->sensor.slope.value_or(0) != 0) {
    kind.depth_step_m = row->sensor.slope;
    kind.depth_at_zero_m = row->sensor.intercept;
  }
  return kind;
}

class FishSimulator final : public Task {
public:
  explicit FishSimulator(Context& context) : Task{context} {}

  void on_start() override {
    constexpr double longest_past_s = 30 * 86400;
    if (start_time_s_ != 0 && wall_time_s() - start_time_s_ > longest_past_s)
      return report_fault("Start Time is over 30 days ago");
    await_sea_bed();
  }

private:
  static void check_fish_tags(const Names& names) {
    for (const std::string& name : names) study::parse_thelma_tag(name);
  }

  // Outlining the water takes a while, and the emulators must not stand still for it.
  // NOLINTNEXTLINE(misc-no-recursion): the next try is made from a timer.
  void await_sea_bed() {
    const auto sea_bed = port<world::Boat>().sea_bed();
    if (!sea_bed && !chart_.path().empty()) {
      after(1s, [this] { await_sea_bed(); });
      return;
    }
    offload(
        [sea_bed] {
          if (sea_bed) sea_bed->water(world::SharedFish::least_depth_m);
        },
        [this] { release(); });
  }

  // The fish belong to the world, and so swim on while this task restarts.
  void release() {
    world::SharedFish::Settings settings{.start = Position::from_degrees(start_deg_->at(0), start_deg_->at(1)),
                                         .start_time_s = start_time_s_ != 0 ? *start_time_s_ : wall_time_s(),
                                         .seed = static_cast<std::uint64_t>(*seed_),
                                         .range_m = range_m_};
    for (const std::string& name : *tags_)
      settings.tags.push_back(simulated_tag(study::parse_tag(name), *sheet_.shared()));
    world::Deck& deck = port<world::Deck>();
    deck.visit([&] {
      if (deck.fish) return;
      deck.fish =
          std::make_shared<world::SharedFish>(deck.scheduler(), deck.boat(), deck.hydrophone, vessel().name, settings);
    });
  }

  Parameter<Names> tags_{this,
                         "Tags",
                         {.about = "One fish for each. The tag sheet gives its interval, which is otherwise 7 to 13 s",
                          .change = Change::never,
                          .check = check_fish_tags}};
  Parameter<Numbers> start_deg_{this,
                                "Start",
                                {.initial = {63.4490, 10.3650},
                                 .unit = "°",
                                 .about = "Latitude and longitude of the first fish; the others start near it",
                                 .size = 2,
                                 .change = Change::never,
                                 .check = [](const Numbers& degrees) { parse_position(format_value(degrees)); }}};
  Parameter<double> range_m_{this,
                             "Range",
                             {.initial = 500,
                              .unit = "m",
                              .about = "How far they roam from there",
                              .min = 110,
                              .max = 50000,
                              .change = Change::never}};
  Parameter<double> start_time_s_{this,
                                  "Start Time",
                                  {.unit = "s",
                                   .about = "The Unix time at which they are there; 0 means now",
                                   .min = 0,
                                   .max = 1e10,
                                   .change = Change::never}};
  Parameter<int> seed_{
      this, "Seed", {.initial = 1, .about = "Chooses how they swim", .min = 0, .change = Change::never}};
  kit::ChartKeys chart_{this};
  kit::TagSheetKey sheet_{this};
};
LUTRA_TASK(FishSimulator, "Simulators.Fish",
           "Tagged fish round a boat that is simulated in real time. Boats with the same keys hear the same fish.");

}  // namespace
}  // namespace lutra
