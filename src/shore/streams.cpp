#include "shore/streams.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "imc/msg/remote_sensor_info.hpp"
#include "imc/msg/statistic.hpp"
#include "imc/msg/statistics.hpp"
#include "imc/reflection.hpp"
#include "shore/json.hpp"

namespace lutra::shore {

StreamKey stream_of(const imc::Message& message) {
  // All fish share one stream, or a season's tags would use up the streams. Fleet tracks each fish by itself.
  const double subject = message.body.as<imc::RemoteSensorInfo>() != nullptr ? 0 : imc::key_of(message.body);
  return {message.body.id(), message.header.source_entity, static_cast<int>(std::fmod(subject, 1e9))};
}

std::string stream_name(const StreamKey& key) {
  return fmt::format("{}/{}/{}", imc::Schema::built_in().name_of(get<0>(key)), get<1>(key), get<2>(key));
}

std::optional<double> plotted_in(const imc::Any& body, const std::string& name) {
  if (const auto* statistics = body.as<imc::Statistics>()) {
    for (const imc::Any& item : statistics->values) {
      if (item.as<imc::Statistic>() != nullptr && imc::value_name(item, "quantity") == name)
        return imc::number_in(item, "mean");
    }
  }
  return imc::number_in(body, name);
}

std::string series_json(const std::vector<Sample>& samples) {
  Json times = Json::array();
  Json values = Json::array();
  for (const auto& [time_s, value] : samples) {
    times.push_back(rounded(time_s, 2));
    // Ten significant digits, since a float that was widened to a double would be written with seventeen.
    values.push_back(to_number(fmt::format("{:.10g}", value)).value_or(NAN));
  }
  return to_line({{"time", std::move(times)}, {"value", std::move(values)}});
}

void ThinnedSeries::Stretch::join(const Stretch& other) {
  if (other.least.second < least.second || std::isnan(least.second)) least = other.least;
  if (other.greatest.second > greatest.second || std::isnan(greatest.second)) greatest = other.greatest;
  count += other.count;
}

void ThinnedSeries::add(Sample sample) {
  if (!stretches_.empty() && stretches_.back().count < samples_each_) return stretches_.back().join({sample, sample});
  if (stretches_.size() == most_stretches) {
    for (std::size_t pair = 0; pair < most_stretches / 2; ++pair)
      (stretches_[pair] = stretches_[2 * pair]).join(stretches_[2 * pair + 1]);
    stretches_.resize(most_stretches / 2);
    samples_each_ *= 2;
  }
  stretches_.push_back({sample, sample});
}

std::vector<Sample> ThinnedSeries::samples() const {
  std::vector<Sample> samples;
  for (const Stretch& stretch : stretches_) {
    samples.push_back(stretch.least);
    if (stretch.greatest.second > stretch.least.second) samples.push_back(stretch.greatest);
  }
  std::ranges::stable_sort(samples, {}, &Sample::first);
  return samples;
}

}  // namespace lutra::shore
