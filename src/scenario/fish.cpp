#include <set>

#include "imc/msg/tag_estimate.hpp"
#include "imc/sighting.hpp"
#include "scenario/drawn_track.hpp"
#include "scenario/fish_keys.hpp"
#include "scenario/fish_score.hpp"
#include "scenario/keys.hpp"
#include "scenario/simulated_vessel.hpp"

namespace lutra::scenario {
namespace {

NorthEast start_of(const FishSetup& setup, Random random) {
  const auto start_m = setup.start_m ? setup.start_m : setup.habitat->draw_place(setup.start_area_m, random);
  if (!start_m) throw InputError{setup.place, "the fish needs a Start, or an area or a chart with water to start in"};
  return *start_m;
}

std::string tag_of(const FishSetup& setup) { return fmt::format("{}-{}", setup.code.protocol, setup.code.tag); }

struct TaggedFish {
  TaggedFish(const FishSetup& from, const Random& seeds)
      : setup{from},
        body{setup.habits, setup.habitat, start_of(setup, seeds.fork("start")), seeds.fork("swimming")},
        random{seeds.fork("tag")},
        clock_rate{1 + 1e-6 * setup.drift_ppm.value_or(random.uniform(-30, 30))} {}

  const std::string& name() const { return setup.name; }

  FishSetup setup;
  world::Fish body;
  Random random;
  double clock_rate;
  FishScore score{setup.score_after_s, setup.tracked_within_m};
  DrawnTrack track;
};

// The fish, the sound that carries their pings to the boats, and the score of what the boats make of it.
class FishElement final : public Element {
public:
  FishElement(const ElementContext& context, const std::vector<FishSetup>& setups, const world::Sound::Settings& sound)
      : scheduler_{context.scheduler},
        scenario_{context.scenario},
        sound_{scheduler_, sound, scenario_.origin, scenario_.sea_bed, context.seeds.fork("sound")} {
    for (SimulatedVessel& vessel : context.fleet) {
      if (!vessel.is_boat()) continue;
      sound_.add_listener(vessel.boat(), vessel.deck().hydrophone);
      vessel.watch({imc::RemoteSensorInfo::message_id, imc::TagEstimate::message_id},
                   [this, boat = boats_.size()](const imc::Message& message) { judge(boat, message); });
      boats_.push_back(&vessel);
    }
    for (const FishSetup& setup : setups) {
      TaggedFish& fish = fish_.emplace_back(setup, context.seeds.fork("fish " + setup.name));
      await_ping(fish, fish.random.uniform(0, setup.interval_s.high));
    }
  }

  std::vector<Whereabouts> whereabouts() override {
    std::vector<Whereabouts> rows;
    for (TaggedFish& fish : fish_) {
      const auto [place_m, depth_m] = fish.body.at(now_s());
      fish.track.add(place_m);
      rows.push_back({fish.name(), displaced(scenario_.origin, place_m), depth_m});
    }
    return rows;
  }

  Figures figures() const override {
    Figures figures = fish_.empty() ? Figures{} : fish_.front().score.figures(now_s());
    figures["false_tracks"] = static_cast<double>(false_tags_.size());
    if (fish_.size() < 2) return figures;
    for (const TaggedFish& fish : fish_) {
      for (const auto& [name, value] : fish.score.figures(now_s())) figures[fish.name() + '.' + name] = value;
    }
    return figures;
  }

  void draw(Sketch& sketch) const override {
    constexpr const char* fish_colour = "#111111";
    constexpr const char* estimate_colour = "#e6194b";
    for (const TaggedFish& fish : fish_) {
      const std::vector<NorthEast>& track_m = fish.track.points_m();
      if (track_m.empty()) continue;
      for (const NorthEast place_m : fish.score.estimates_m())
        sketch.dots.push_back({place_m, fmt::format(R"(r="1.5" fill="{}" fill-opacity="0.6")", estimate_colour)});
      sketch.lines.push_back({track_m, fmt::format(R"(stroke="{}" stroke-width="1.5")", fish_colour)});
      sketch.dots.push_back({track_m.front(), fmt::format(R"(r="4" fill="none" stroke="{}")", fish_colour)});
      sketch.dots.push_back({track_m.back(), fmt::format(R"(r="4" fill="{}")", fish_colour)});
      sketch.keys.emplace_back("fish " + fish.name(), fish_colour);
    }
    if (!fish_.empty()) sketch.keys.emplace_back("estimates", estimate_colour);
  }

private:
  double now_s() const { return to_seconds(scheduler_.elapsed()); }

  void await_ping(TaggedFish& fish, double wait_s) {
    scheduler_.after(from_seconds(wait_s * fish.clock_rate), [this, &fish] {
      if (now_s() < fish.setup.silent_s.low || now_s() >= fish.setup.silent_s.high) ping(fish);
      await_ping(fish, fish.setup.interval_s.draw(fish.random));
    });
  }

  void ping(TaggedFish& fish) {
    world::Sound::Transmission transmission{fish.setup.code, fish.body.at(now_s())};
    if (const auto factor_m = fish.setup.depth_factor_m)
      transmission.code.data = static_cast<int>(std::min(std::round(transmission.from.depth_m / *factor_m), 255.0));
    const std::size_t number = fish.score.note_sent(now_s(), transmission.from.place_m);
    transmission.on_delivered = [this, &fish, number](std::size_t boat) {
      if (boats_[boat]->is_on()) fish.score.note_heard(number, now_s());
    };
    sound_.send(transmission);
  }

  void judge(std::size_t boat, const imc::Message& message) {
    if (!message.origin.is_local()) return;
    const auto note = [&](FishScore::Kind kind, const std::string& tag, double time_s, Position position,
                          double sigma_m) {
      const auto fish = std::ranges::find(fish_, tag, [](const TaggedFish& each) { return tag_of(each.setup); });
      if (fish == fish_.end()) {
        false_tags_.insert(tag);
        return;
      }
      fish->score.note_estimate(kind, boat, time_s - scenario_.start_time_s,
                                {offset_between(scenario_.origin, position), sigma_m}, now_s());
    };
    if (const auto* own = message.body.as<imc::TagEstimate>())
      note(FishScore::Kind::aboard, own->tag, own->ping_time, {own->lat, own->lon}, own->sigma);
    if (const auto* shown = message.body.as<imc::RemoteSensorInfo>(); shown != nullptr && shown->sensor_class == "fish")
      note(FishScore::Kind::shown, shown->id, message.header.time_s, {shown->lat, shown->lon},
           std::fmax(0, imc::SightingDetails::of(*shown).sigma_m));
  }

  world::Scheduler& scheduler_;
  const Scenario& scenario_;
  world::Sound sound_;
  std::vector<const SimulatedVessel*> boats_;
  std::list<TaggedFish> fish_;
  std::set<std::string> false_tags_;
};

ElementMaker read_fish_element(const Config& config, const Scenario& scenario) {
  constexpr std::size_t max_fish = 2000;
  std::vector<FishSetup> setups;
  for (const Section& section : config.sections()) {
    const auto [kind, tag] = first_word_and_rest(section.name);
    if (kind != "Fish") continue;
    if (setups.size() == max_fish) throw InputError{section.place, "a scenario has at most {} fish", max_fish};
    FishSetup setup = read_fish(section, tag, scenario);
    if (std::ranges::any_of(
            setups, [&](const FishSetup& other) { return other.name == setup.name || tag_of(other) == tag_of(setup); }))
      throw InputError{section.place, "there is a fish with the tag {} already", setup.name};
    setups.push_back(std::move(setup));
  }
  if (setups.empty() && config.find("Sound") == nullptr) return {};
  return [setups, sound = read_sound(config.find("Sound"))](const ElementContext& context) {
    return std::make_unique<FishElement>(context, setups, sound);
  };
}

}  // namespace

ElementKind fish_kind() {
  Names figures = FishScore::figure_names();
  figures.emplace_back("false_tracks");
  return {.sections = {"Sound"}, .named_sections = {"Fish"}, .figures = figures, .read = read_fish_element};
}

}  // namespace lutra::scenario
