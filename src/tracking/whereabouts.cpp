#include "tracking/whereabouts.hpp"

#include <algorithm>
#include <numeric>

#include "tracking/hearing.hpp"

namespace lutra::tracking {
namespace {

constexpr std::size_t cloud_size = 800;

// No single ping rules a range out: sound may find a channel, and the cloud has gaps.
constexpr float freak_chance = 1e-4F;

// The chance of hearing by the logarithm of the distance in ranges, so that one logarithm serves all ranges.
struct ChanceTable {
  static constexpr int per_range = 16;
  static constexpr int middle = 400;

  ChanceTable() {
    // The chance follows the margin in decibels, and so is next to certain close by. What is lost even there is
    // HearingEvidence's ceiling, and must not be explained by the range.
    constexpr double steepness = 4.75;
    for (int i = 0; i < std::ssize(chances); ++i)
      chances[i] = static_cast<float>(1 / (1 + std::exp(steepness * (i - middle) * step)));
  }

  double step = 2 * RangeWeights::step() / per_range;
  std::array<float, 2 * middle + 1> chances{};
};

template <class Row>
RangeWeights on_all_ranges(const Row& row) {
  RangeWeights weights;
  for (std::size_t i = 0; i < RangeWeights::size; ++i)
    weights.values[i] = std::sqrt(static_cast<double>(row[i / 2]) * row[(i + 1) / 2]);
  return weights;
}

NorthEast scatter(Random& random, double deviation) {
  return NorthEast::polar(deviation * std::sqrt(-2 * std::log(1 - random.uniform())), random.uniform(0, 2 * pi));
}

}  // namespace

// The distances are spread evenly in their logarithm, so that each range has fish within it. The weights make up for
// that.
Whereabouts::Whereabouts(double time_s, NorthEast receiver_m, double speed_mps)
    : time_s_{time_s}, speed_mps_{speed_mps} {
  constexpr double nearest_m = 10;
  constexpr double farthest_m = 5000;
  constexpr double golden_angle_rad = 2.399963;
  constexpr double is_false_id = 0.05;
  for (std::size_t i = 0; i < cloud_size; ++i) {
    const double distance_m = nearest_m * std::pow(farthest_m / nearest_m, (i + 0.5) / cloud_size);
    Fish& fish = fish_.emplace_back(draw_habits());
    fish.place_m = receiver_m + NorthEast::polar(distance_m, i * golden_angle_rad);
    fish.weights = chances_of(fish, receiver_m, 1);
    for (float& weight : fish.weights) weight *= static_cast<float>(distance_m * distance_m);
    if (random_.uniform() < is_false_id) fish.voice = Voice::gone;
  }
  normalise();
}

Whereabouts::Fish Whereabouts::draw_habits() {
  // A migrating fish also has the tide with it.
  const bool migrates = random_.uniform() < 0.4;
  Fish fish{.pace_mps = (migrates ? 1.2 : 0.55) * speed_mps_ * std::exp(random_.normal(0.6)),
            .keeps_course_s = migrates ? 3000.0 : 200.0};
  fish.velocity_mps = scatter(random_, fish.pace_mps);
  return fish;
}

void Whereabouts::advance(double time_s) {
  // The mean times until a tag is hidden by rock or weed, until it comes out, until it falls silent, and until the fish
  // changes its habits.
  constexpr double hides_s = 3000;
  constexpr double hidden_s = 200;
  constexpr double goes_s = 5000;
  constexpr double changes_s = 3000;
  const double step_s = time_s - time_s_;
  if (step_s <= 0) return;
  time_s_ = time_s;
  for (Fish& fish : fish_) {
    const NorthEast before_mps = fish.velocity_mps;
    const double kept = std::exp(-step_s / fish.keeps_course_s);
    fish.velocity_mps = before_mps * kept + scatter(random_, fish.pace_mps * std::sqrt(1 - kept * kept));
    fish.place_m = fish.place_m + (before_mps + fish.velocity_mps) * (step_s / 2);
    if (random_.uniform() < step_s / changes_s) {
      const Fish other = draw_habits();
      std::tie(fish.pace_mps, fish.keeps_course_s, fish.velocity_mps) =
          std::tie(other.pace_mps, other.keeps_course_s, other.velocity_mps);
    }
    const double waited_s = step_s / random_.uniform(1e-9, 1);
    if (fish.voice == Voice::hidden) {
      if (waited_s > hidden_s) fish.voice = Voice::audible;
    } else if (fish.voice == Voice::audible && waited_s > 1 / (1 / hides_s + 1 / goes_s)) {
      fish.voice = waited_s > goes_s ? Voice::gone : Voice::hidden;
    }
  }
}

Whereabouts::Row Whereabouts::chances_of(const Fish& fish, NorthEast receiver_m, double share) const {
  static const ChanceTable table;
  Row chances{};
  if (fish.voice != Voice::audible || share <= 0) return chances;
  const double in_least_ranges = (fish.place_m - receiver_m).length() / (RangeWeights::least_m * scale * share);
  const int first = ChanceTable::middle + static_cast<int>(std::lround(std::log(in_least_ranges + 1e-3) / table.step));
  for (int i = 0; i < std::ssize(chances); ++i)
    chances[i] = table.chances[std::clamp(first - i * ChanceTable::per_range, 0, 2 * ChanceTable::middle)];
  return chances;
}

HearingChances Whereabouts::listen(std::span<const ListeningLog::Moment> moments, bool was_heard) {
  constexpr std::size_t usual_loss = thrust_losses.size() / 2;
  constexpr float ceiling = 0.97F;
  const bool is_quiet = std::ranges::all_of(moments, [](const auto& moment) { return moment.rpm < 5; });
  HearingChances all;
  std::vector<Row> usual;
  for (std::size_t loss = 0; loss < thrust_losses.size(); ++loss) {
    if (is_quiet && loss != usual_loss) continue;
    std::vector<Row> chances(fish_.size());
    for (const ListeningLog::Moment& moment : moments) {
      const double share = HearingModel{.quiet_range_m = 1, .thrust_loss = thrust_losses[loss]}.range_m(moment.rpm);
      for (std::size_t j = 0; share > 0 && j < fish_.size(); ++j) {
        const Row now = chances_of(fish_[j], moment.place_m, share);
        for (std::size_t i = 0; i < ranges; ++i) chances[j][i] += now[i] / static_cast<float>(moments.size());
      }
    }
    Row mean{};
    for (std::size_t j = 0; j < fish_.size(); ++j) {
      for (std::size_t i = 0; i < ranges; ++i)
        mean[i] += fish_[j].weights[i] * std::lerp(freak_chance, 1 - freak_chance, chances[j][i]);
    }
    all[loss] = on_all_ranges(mean);
    if (loss == usual_loss) usual = std::move(chances);
  }
  if (is_quiet) all.fill(RangeWeights{all[usual_loss]});
  for (std::size_t j = 0; j < fish_.size(); ++j) {
    for (std::size_t i = 0; i < ranges; ++i) {
      const float chance = ceiling * (usual[j][i] + freak_chance);
      fish_[j].weights[i] *= was_heard ? chance : 1 - chance;
    }
  }
  normalise();
  resample();
  return all;
}

void Whereabouts::hear(NorthEast receiver_m) {
  for (Fish& fish : fish_) {
    const Row chances = chances_of(fish, receiver_m, 1);
    for (std::size_t i = 0; i < ranges; ++i) fish.weights[i] *= chances[i] + freak_chance;
  }
  normalise();
  resample();
}

void Whereabouts::locate(NorthEast place_m, double sigma_m, NorthEast velocity_mps) {
  for (Fish& fish : fish_) {
    fish = draw_habits();
    fish.place_m = place_m + scatter(random_, sigma_m);
    fish.velocity_mps = (velocity_mps + fish.velocity_mps) * std::sqrt(0.5);
    fish.weights.fill(1.0F / cloud_size);
  }
}

void Whereabouts::normalise() {
  constexpr float least = 1e-12F;
  Row sums{};
  for (Fish& fish : fish_) {
    for (std::size_t i = 0; i < ranges; ++i) sums[i] += fish.weights[i] += least;
  }
  for (Fish& fish : fish_) {
    for (std::size_t i = 0; i < ranges; ++i) fish.weights[i] /= sums[i];
  }
}

// Draws a new cloud by the mean of all weights, so that it serves every range.
void Whereabouts::resample() {
  std::vector<double> shares;
  double squares = 0;
  for (const Fish& fish : fish_) {
    shares.push_back(std::accumulate(fish.weights.begin(), fish.weights.end(), 0.0) / ranges);
    squares += shares.back() * shares.back();
  }
  if (1 / squares > 0.6 * cloud_size) return;
  std::vector<Fish> drawn;
  drawn.reserve(cloud_size);
  double passed = -random_.uniform() / cloud_size;
  for (std::size_t j = 0; j < fish_.size(); ++j) {
    for (passed += shares[j]; passed * cloud_size > drawn.size() && drawn.size() < cloud_size;) {
      Fish& fish = drawn.emplace_back(fish_[j]);
      for (std::size_t i = 0; i < ranges; ++i) {
        fish.weights[i] /= static_cast<float>(shares[j]);
      }
    }
  }
  fish_ = std::move(drawn);
  normalise();
}

}  // namespace lutra::tracking
