#include "study/tag_sheet_columns.hpp"

#include <algorithm>
#include <functional>
#include <optional>
#include <set>

#include "base/error.hpp"
#include "study/tag_sheet_cells.hpp"

namespace lutra::study::sheet {
namespace {

struct Meaning {
  Field field = Field::tag;
  std::size_t rank = 0;
};

// Headings with only their letters and digits. Where a sheet has several for one field, the first here counts.
std::map<std::string, Meaning> list_meanings() {
  std::map<std::string, Meaning> meanings;
  const auto add = [&](Field field, std::string_view spellings) {
    for (const std::string& word : split(spellings, " ")) meanings.try_emplace(word, Meaning{field, meanings.size()});
  };
  add(Field::tag,
      "vuetagid fullid signal tagidcode idcode transmitterid tagid acousticid tagcode idnumber tagnumber tagno tagnr "
      "acoustictag merkeid merkenr tag transmitter merke id number code no nr");
  add(Field::protocol, "protocol codespace tagcodespace transmittercodespace tagprotocol codeset codemap protokoll");
  add(Field::frequency, "frequency freq tagfrequency khz frekvens");
  add(Field::list, "intervallist intervalfile intervalsfile intervalsequence programmedintervals sequence list");
  for (const std::string& noun :
       split("interval intervals pinginterval transmitinterval transmissioninterval txinterval "
             "burstinterval delay duty dutycycle period pingrate intervall",
             " ")) {
    add(Field::interval, noun);
    add(Field::shortest, fmt::format("min{0} {0}min minimum{0} {0}minimum shortest{0}", noun));
    add(Field::longest, fmt::format("max{0} {0}max maximum{0} {0}maximum longest{0}", noun));
  }
  for (int step = 1; step <= 4; ++step) {
    add(Field::shortest, fmt::format("step{}mindelay", step));
    add(Field::longest, fmt::format("step{}maxdelay", step));
  }
  add(Field::quantity, "sensortype sensor datatype data datameaning measures measurement quantity");
  add(Field::type, "type tagtype");
  add(Field::unit, "sensorunit sensorunits dataunit unit units enhet");
  add(Field::slope, "slope sensorslope dataslope");
  add(Field::depth_slope, "depthslope depthfactor");
  add(Field::intercept, "intercept sensorintercept dataintercept depthintercept offset");
  add(Field::name, "fishname name animalname nickname navn fish fishid animalid animal individual");
  add(Field::species, "species commonname commonnamee scientificname art");
  add(Field::release_date,
      "releasedatetime utcreleasedatetime releasedateandtime releasedate released releasedat dateofrelease release");
  add(Field::release_clock, "releasetime timeofrelease");
  add(Field::release_site, "releasesite releaselocation releaseplace releasestation releaseposition site location");
  add(Field::latitude, "releaselatitude releaselat latitude lat");
  add(Field::longitude, "releaselongitude releaselon releaselong releaselng longitude lon long lng");
  return meanings;
}

struct Reading {
  Meaning meaning;
  std::string unit;
};

// A unit stands in brackets, or at the end as in interval_s.
std::optional<Reading> read_heading(std::string_view heading) {
  static const std::map<std::string, Meaning> meanings = list_meanings();
  const std::string word = plain_word(heading);
  if (const auto found = meanings.find(word); found != meanings.end()) return Reading{found->second, ""};
  if (const std::size_t open = heading.find_first_of("(["); open != std::string_view::npos) {
    if (const auto found = meanings.find(plain_word(heading.substr(0, open))); found != meanings.end())
      return Reading{found->second, plain_word(heading.substr(open))};
  }
  for (const char* unit : {"s", "sec", "secs", "seconds", "minutes", "ms", "khz", "hz", "utc", "deg", "dd", "m"}) {
    if (!word.ends_with(unit)) continue;
    const auto found = meanings.find(word.substr(0, word.size() - std::string_view{unit}.size()));
    // "Tags" is a title, and "IDs" a count.
    if (found != meanings.end() && found->second.field != Field::tag) return Reading{found->second, unit};
  }
  return std::nullopt;
}

}  // namespace

Columns::Columns(const Names& headings) {
  std::vector<std::pair<Meaning, Column>> known;
  for (std::size_t index = 0; index < headings.size(); ++index) {
    if (const auto reading = read_heading(headings[index]))
      known.emplace_back(reading->meaning,
                         Column{index, headings[index], to_unit_s(reading->unit).value_or(1), reading->unit});
  }
  has_others_ =
      known.size() < static_cast<std::size_t>(std::ranges::count_if(headings, std::not_fn(&std::string::empty)));
  std::ranges::stable_sort(known, {}, [](const auto& each) { return each.first.rank; });
  for (const auto& [meaning, column] : known) columns_[meaning.field].push_back(column);

  // With no column for the longest, "Interval (min)" is in minutes.
  const std::vector<Column>& shortest = of(Field::shortest);
  if (shortest.size() == 1 && of(Field::longest).empty() &&
      (shortest[0].heading.ends_with("(min)") || shortest[0].heading.ends_with("[min]"))) {
    columns_[Field::interval].push_back({shortest[0].index, shortest[0].heading, 60});
    columns_.erase(Field::shortest);
  }
}

const std::vector<Column>& Columns::of(Field field) const {
  static const std::vector<Column> none;
  const auto found = columns_.find(field);
  return found != columns_.end() ? found->second : none;
}

void Columns::refuse_twins() const {
  std::set<std::string> seen;
  for (const auto& [field, columns] : columns_) {
    for (const Column& column : columns) {
      if (!seen.insert(column.heading).second) throw InputError{"two columns are named '{}'", column.heading};
    }
  }
}

}  // namespace lutra::study::sheet
