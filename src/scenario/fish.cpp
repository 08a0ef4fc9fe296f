#include <set>

#include "imc/msg/hearing_range.hpp"
#include "imc/msg/tag_estimate.hpp"
#include "imc/sighting.hpp"
#include "scenario/drawn_track.hpp"
#include "scenario/fish_keys.hpp"
#include "scenario/fish_score.hpp"
#include "scenario/hearing_score.hpp"
#include "scenario/keys.hpp"
#include "scenario/simulated_vessel.hpp"

namespace lutra::scenario {
namespace {

NorthEast start_of(const FishSetup& setup, Random random) {
  const bool keeps_to_shore = setup.habits.behaviour == world::Fish::Behaviour::shore;
  const double offshore_m = keeps_to_shore ? setup.habits.offshore_m.high : HUGE_VAL;
  const auto start_m =
      setup.start_m ? setup.start_m : setup.habitat->draw_place(setup.start_area_m, random, offshore_m);
  if (!start_m) throw InputError{setup.place, "the fish needs a Start, or an area or a chart with water to start in"};
  return *start_m;
}

// A member of a school starts near its first fish.
FishSetup in_school(FishSetup setup, NorthEast leader_m, Random random) {
  const NorthEast start_m = leader_m + NorthEast::polar(random.uniform(0, *setup.school_m), random.uniform(-pi, pi));
  setup.start_m = setup.habitat->lets_pass(leader_m, start_m) ? start_m : leader_m;
  return setup;
}

std::string tag_of(const FishSetup& setup) { return fmt::format("{}-{}", setup.code.protocol, setup.code.tag); }

struct TaggedFish {
  TaggedFish(const FishSetup& from, const Random& seeds)
      : setup{from},
        body{setup.habits, setup.habitat, start_of(setup, seeds.fork("start")), seeds.fork("swimming")},
        timer{setup.programme, seeds.fork("tag")} {}

  const std::string& name() const { return setup.name; }

  FishSetup setup;
  world::Fish body;
  world::TagTimer timer;
  TaggedFish* leader = nullptr;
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
      vessel.watch({imc::RemoteSensorInfo::message_id, imc::TagEstimate::message_id, imc::HearingRange::message_id},
                   [this, boat = boats_.size()](const imc::Message& message) { judge(boat, message); });
      boats_.push_back(&vessel);
    }
    TaggedFish* leader = nullptr;
    for (const FishSetup& setup : setups) {
      const Random seeds = context.seeds.fork("fish " + setup.name);
      const bool follows = setup.school_m && setup.place_in_section > 0;
      TaggedFish& fish = fish_.emplace_back(
          follows ? in_school(setup, leader->body.at(0).place_m, seeds.fork("school")) : setup, seeds);
      if (follows) fish.leader = leader;
      if (!follows) leader = &fish;
      by_tag_[tag_of(setup)] = &fish;
      await_ping(fish);
    }
  }

  std::vector<Whereabouts> whereabouts() override {
    // Events change the current for boats, so the fish take it from one.
    const NorthEast current_mps = boats_.empty()
                                      ? scenario_.conditions.current_mps + scenario_.conditions.tide.at(now_s())
                                      : boats_.front()->boat().truth().current_mps();
    std::vector<Whereabouts> rows;
    for (TaggedFish& fish : fish_) {
      const auto [place_m, depth_m] = fish.body.at(now_s());
      fish.body.set_current(current_mps);
      if (fish.leader != nullptr) fish.body.keep_near(fish.leader->body.at(now_s()).place_m, *fish.setup.school_m);
      fish.track.add(place_m);
      rows.push_back({fish.name(), displaced(scenario_.origin, place_m), depth_m});
    }
    return rows;
  }

  Figures figures() const override {
    Figures figures = fish_.empty() ? Figures{} : fish_.front().score.figures(now_s());
    figures["false_tracks"] = static_cast<double>(false_tags_.size());
    if (fish_.empty()) return figures;
    figures.merge(hearing_.figures());
    figures["tags_heard"] = figures["tags_located"] = 0;
    Numbers medians_m;
    for (const TaggedFish& fish : fish_) {
      const Figures own = fish.score.figures(now_s());
      if (own.contains("first_contact_s")) ++figures["tags_heard"];
      if (own.contains("first_located_s")) ++figures["tags_located"];
      if (own.contains("error_median_m")) medians_m.push_back(own.at("error_median_m"));
      if (fish_.size() < 2) continue;
      for (const auto& [name, value] : own) figures[fish.name() + '.' + name] = value;
    }
    if (medians_m.size() == fish_.size()) figures["worst_error_median_m"] = std::ranges::max(medians_m);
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
    }
    if (fish_.empty()) return;
    sketch.keys.emplace_back(fish_.size() == 1 ? "fish " + fish_.front().name() : fmt::format("{} fish", fish_.size()),
                             fish_colour);
    sketch.keys.emplace_back("estimates", estimate_colour);
  }

private:
  double now_s() const { return to_seconds(scheduler_.elapsed()); }

  void await_ping(TaggedFish& fish) {
    scheduler_.after(from_seconds(fish.timer.next_wait_s()), [this, &fish] {
      if (now_s() < fish.setup.silent_s.low || now_s() >= fish.setup.silent_s.high) ping(fish);
      await_ping(fish);
    });
  }

  void ping(TaggedFish& fish) {
    world::Sound::Transmission transmission{fish.setup.code, fish.body.at(now_s())};
    if (const auto factor_m = fish.setup.depth_factor_m)
      transmission.code.data = static_cast<int>(std::min(std::round(transmission.from.depth_m / *factor_m), 255.0));
    const std::size_t number = fish.score.note_sent(now_s(), transmission.from.place_m);
    transmission.on_delivered = [this, &fish, number](std::size_t boat) {
      if (!boats_[boat]->is_on()) return;
      fish.score.note_heard(number, now_s());
      if (last_heard_ == nullptr) first_contact_s_ = now_s();
      last_heard_ = &fish;
    };
    sound_.send(transmission);
  }

  void judge(std::size_t boat, const imc::Message& message) {
    if (!message.origin.is_local()) return;
    if (const auto* hearing = message.body.as<imc::HearingRange>()) {
      if (last_heard_ == nullptr || now_s() < first_contact_s_ + HearingScore::learning_s) return;
      return hearing_.note(hearing->range, hearing->doubt,
                           sound_.quiet_range_m(boats_[boat]->boat(), last_heard_->body.at(now_s()).depth_m));
    }
    const auto note = [&](FishScore::Kind kind, const std::string& tag, double time_s, Position position,
                          double sigma_m) {
      const auto fish = by_tag_.find(tag);
      if (fish == by_tag_.end()) {
        false_tags_.insert(tag);
        return;
      }
      fish->second->score.note_estimate(kind, boat, time_s - scenario_.start_time_s,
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
  std::vector<SimulatedVessel*> boats_;
  std::list<TaggedFish> fish_;
  std::map<std::string, TaggedFish*> by_tag_;
  std::set<std::string> false_tags_;
  HearingScore hearing_;
  TaggedFish* last_heard_ = nullptr;
  double first_contact_s_ = 0;
};

bool is_fish(const Section& section) { return first_word_and_rest(section.name).first == "Fish"; }

Names figures_of_each_fish(const Config& config) {
  Names fish;
  for (const Section& section : config.sections()) {
    if (!is_fish(section) || fish.size() > max_fish) continue;
    for (const study::Tag& tag : read_fish_tags(section)) fish.push_back(tag.name());
  }
  Names figures;
  if (fish.size() < 2) return figures;
  for (const std::string& name : fish) {
    for (const std::string& figure : FishScore::figure_names()) figures.push_back(fmt::format("{}.{}", name, figure));
  }
  return figures;
}

ElementMaker read_fish_element(const Config& config, const Scenario& scenario) {
  std::vector<FishSetup> setups;
  std::set<std::string> taken;
  for (const Section& section : config.sections()) {
    if (!is_fish(section)) continue;
    for (FishSetup& setup : read_fish(section, scenario)) {
      if (setups.size() == max_fish) throw InputError{section.place, "a scenario has at most {} fish", max_fish};
      if (taken.contains(setup.name) || taken.contains(tag_of(setup)))
        throw InputError{section.place, "there is a fish with the tag {} already", setup.name};
      taken.insert({setup.name, tag_of(setup)});
      setups.push_back(std::move(setup));
    }
  }
  if (setups.empty() && config.find("Sound") == nullptr) return {};
  return [setups, sound = read_sound(config.find("Sound"))](const ElementContext& context) {
    return std::make_unique<FishElement>(context, setups, sound);
  };
}

}  // namespace

ElementKind fish_kind() {
  Names figures = FishScore::figure_names();
  figures.insert(figures.end(), {"false_tracks", "tags_heard", "tags_located", "worst_error_median_m",
                                 "hearing_error_median", "hearing_inside_2_doubt_share"});
  return {.sections = {"Sound"},
          .named_sections = {"Fish"},
          .figures = figures,
          .figures_of_each = figures_of_each_fish,
          .read = read_fish_element};
}

}  // namespace lutra::scenario
