#include "shore/form.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

namespace lutra::shore {
namespace {

std::string plain(const Json& json, const char* name) {
  if (json.is_structured() || json.is_null()) throw InputError{"'{}' may hold only texts and numbers", name};
  return json.is_string() ? json.get<std::string>() : json.dump();
}

}  // namespace

Form::Form(std::string_view text, std::string user)
    : json_{std::make_shared<Json>(imc::parse_json(text, 10000))}, user_{std::move(user)} {
  if (!json_->is_object()) throw InputError{"a JSON object is expected"};
}

bool Form::has(const char* name) const { return json_->contains(name) && !json_->at(name).is_null(); }

const Json& Form::member(const char* name) const {
  if (!has(name)) throw InputError{"'{}' is missing", name};
  return json_->at(name);
}

std::string Form::text(const char* name, const std::optional<std::string>& otherwise) const {
  constexpr std::size_t longest = 4000;
  if (!has(name) && otherwise) return *otherwise;
  if (!member(name).is_string() || member(name).get_ref<const std::string&>().size() > longest)
    throw InputError{"'{}' is not a text of at most {} letters", name, longest};
  return member(name).get<std::string>();
}

double Form::number(const char* name, double least, double most, std::optional<double> otherwise) const {
  if (!has(name) && otherwise) return *otherwise;
  const double value = member(name).is_number() ? member(name).get<double>() : NAN;
  if (!(value >= least && value <= most)) throw InputError{"'{}' is not a number from {} to {}", name, least, most};
  return value;
}

bool Form::flag(const char* name) const {
  if (has(name) && !member(name).is_boolean()) throw InputError{"'{}' is neither true nor false", name};
  return has(name) && member(name).get<bool>();
}

Position Form::position() const {
  const double lat_deg = number("lat", -90, 90);
  return Position::from_degrees(lat_deg, number("lon", -180, 180));
}

Names Form::texts(const char* name) const {
  if (!has(name)) return {};
  if (!member(name).is_array()) return {plain(member(name), name)};
  if (member(name).size() > 1000) throw InputError{"'{}' has over 1,000 items", name};
  Names texts;
  for (const Json& item : member(name)) texts.push_back(plain(item, name));
  return texts;
}

std::vector<Form> Form::forms(const char* name) const {
  const Json& list = member(name);
  if (!list.is_array() || !std::all_of(list.begin(), list.end(), [](const Json& item) { return item.is_object(); }))
    throw InputError{"'{}' is not a list of objects", name};
  std::vector<Form> forms;
  for (const Json& item : list) forms.push_back(Form{std::shared_ptr<const Json>{json_, &item}});
  return forms;
}

std::map<std::string, std::string> Form::pairs(const char* name) const {
  if (!member(name).is_object()) throw InputError{"'{}' is not an object", name};
  std::map<std::string, std::string> pairs;
  for (const auto& item : member(name).items()) pairs[item.key()] = plain(item.value(), name);
  return pairs;
}

}  // namespace lutra::shore
