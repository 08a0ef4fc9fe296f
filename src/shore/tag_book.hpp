#pragma once

#include <map>
#include <memory>

#include "imc/msg/tag_description.hpp"
#include "shore/json.hpp"
#include "study/tag_sheet.hpp"

namespace lutra::shore {

/// What the station knows of the study's tags: its own tag sheet, and for other tags what the boats' sheets say.
class TagBook {
public:
  /// Never null. It is empty if the station has none.
  std::shared_ptr<const study::TagSheet> sheet = std::make_shared<study::TagSheet>();

  /// Returns the tag's name, or nothing if the message is of no use.
  std::optional<std::string> hear(const imc::TagDescription& description);
  void hear(const imc::TBRFishTag& detection, double time_s);

  /// Null if nothing is known of it. @param tag such as "S256-200".
  const study::TagRow* find(const std::string& tag) const;

  /// The name of the tag with that bare number that was heard last. Any other text is returned as it is.
  std::string full_name(const std::string& number) const;

  /// Adds `name` and `species` to an object, where they are known.
  Json with_names(Json object, const std::string& tag) const;

  /// Adds `quantity`, `value` and `unit`, if the data's meaning is known.
  Json with_value(Json object, const imc::TBRFishTag& detection) const;

  /// All that is known of a tag that find() finds, with its latest value.
  Json json(const std::string& tag) const;

  /// The same for all tags, with the sheet's first.
  std::string list_json() const;

private:
  struct Heard {
    std::optional<study::TagRow> described;
    std::optional<imc::TBRFishTag> latest;
    double latest_s = 0;
    std::uint64_t turn = 0;
  };

  Heard& entry(const std::string& tag);

  std::map<std::string, Heard> heard_;
  std::uint64_t turns_ = 0;
};

}  // namespace lutra::shore
