#pragma once

#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "imc/message.hpp"

/// @file A system's messages as series of numbers, for plots.

namespace lutra::shore {

/// One type, from one entity, with one value of its key field.
using StreamKey = std::tuple<std::uint16_t, imc::EntityId, int>;

StreamKey stream_of(const imc::Message& message);

/// TYPE/ENTITY/KEY.
std::string stream_name(const StreamKey& key);

/// A field, or the mean of one of the quantities of Statistics.
std::optional<double> plotted_in(const imc::Any& body, const std::string& name);

/// A time in seconds, and a value.
using Sample = std::pair<double, double>;

/// `{"time": […], "value": […]}`.
std::string series_json(const std::vector<Sample>& samples);

/// A series of any length in bounded room. Of each stretch it keeps the least and the greatest, so no peak is lost.
class ThinnedSeries {
public:
  static constexpr std::size_t most_stretches = 2000;

  void add(Sample sample);

  /// By time.
  std::vector<Sample> samples() const;

private:
  struct Stretch {
    Sample least;
    Sample greatest;
    std::size_t count = 1;

    void join(const Stretch& other);
  };

  std::vector<Stretch> stretches_;
  std::size_t samples_each_ = 1;
};

}  // namespace lutra::shore
