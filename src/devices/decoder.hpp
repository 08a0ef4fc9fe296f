#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "imc/message.hpp"

namespace lutra::devices {

/// The callbacks through which a decoder gives its results.
struct Heard {
  /// @param time_s when its first sentence came.
  std::function<void(imc::Any reading, double time_s)> reading = [](const imc::Any&, double) {};

  /// Called for each complete, valid sentence, even one that gives no reading.
  std::function<void(std::string_view sentence)> sentence = [](std::string_view) {};

  std::function<void(std::string_view text, std::string_view why)> rejected = [](std::string_view, std::string_view) {};
};

/// Turns a stream of text into readings. How the stream is cut into pieces makes no difference.
class Decoder {
public:
  /// @param starts the characters that begin a sentence.
  Decoder(Heard heard, std::string_view starts) : heard_{std::move(heard)}, starts_{starts} {}
  virtual ~Decoder() = default;

  void hear(std::string_view text, double time_s);

  /// Call it when the input has ended, to flush what is buffered.
  virtual void finish(double time_s) { end_line(time_s); }

  /// Whether a sound sentence is of a kind that gives readings. Others are only recognised.
  virtual bool uses(std::string_view /*sentence*/) const { return true; }

  /// Whether a sentence has begun and not ended.
  bool is_in_sentence() const { return !line_.empty() && starts_.find(line_[0]) != std::string_view::npos; }

protected:
  /// Gets each line that starts as a sentence does. @throws InputError to reject it.
  virtual void read(std::string_view sentence, double time_s) = 0;

  /// May take something off the end of the line so far, such as a reply that landed in it.
  virtual void tidy(std::string& /*line*/) {}

  Heard heard_;

private:
  void end_line(double time_s);
  void drop_line(std::string_view why);

  std::string_view starts_;
  std::string line_;
};

}  // namespace lutra::devices
