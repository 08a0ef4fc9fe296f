#pragma once

#include "scenario/scenario.hpp"
#include "world/sound.hpp"

namespace lutra::scenario {

/// What a `[Fish TAG]` says.
struct FishSetup {
  Place place;
  std::string name;  ///< As the section spells it: with its protocol, or a bare number.
  world::Hydrophone::Ping code;
  std::optional<double> depth_factor_m;  ///< Empty for a tag that sends only its id.
  world::Between interval_s{10, 10};
  std::optional<double> drift_ppm;  ///< By the seed if empty.
  world::Between silent_s;

  std::optional<NorthEast> start_m;  ///< By the seed if empty.
  chart::Points start_area_m;
  std::shared_ptr<const world::Habitat> habitat;
  world::Fish::Habits habits;

  double score_after_s = 1200;
  double tracked_within_m = 20;
};

/// @throws InputError
FishSetup read_fish(const Section& section, const std::string& tag, const Scenario& scenario);

/// @param section may be null. @throws InputError
world::Sound::Settings read_sound(const Section* section);

}  // namespace lutra::scenario
