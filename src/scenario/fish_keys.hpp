#pragma once

#include "scenario/scenario.hpp"
#include "study/tag.hpp"
#include "world/sound.hpp"
#include "world/tag_timer.hpp"

namespace lutra::scenario {

/// What a `[Fish TAG]` or a `[Fish FIRST..LAST]` says of one fish.
struct FishSetup {
  Place place;
  std::string name;  ///< As the section spells it: with its protocol, or a bare number.
  world::Hydrophone::Ping code;
  std::optional<double> depth_factor_m;  ///< Empty for a tag that sends only its id.
  world::TagTimer::Programme programme;
  world::Between silent_s;

  std::optional<NorthEast> start_m;  ///< By the seed if empty.
  chart::Points start_area_m;
  std::shared_ptr<const world::Habitat> habitat;
  world::Fish::Habits habits;
  std::size_t place_in_section = 0;
  std::optional<double> school_m;  ///< How near it keeps to the first fish of its section.

  double score_after_s = 1200;
  double tracked_within_m = 20;
};

inline constexpr std::size_t max_fish = 2000;

/// The tags that a `[Fish …]` names. @throws InputError
std::vector<study::Tag> read_fish_tags(const Section& section);

/// One for each tag that the section names. @throws InputError
std::vector<FishSetup> read_fish(const Section& section, const Scenario& scenario);

/// @param section may be null. @throws InputError
world::Sound::Settings read_sound(const Section* section);

}  // namespace lutra::scenario
