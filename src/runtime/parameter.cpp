#include "runtime/parameter.hpp"

#include "runtime/task.hpp"

namespace lutra {
namespace {

std::string type_name(bool) { return "boolean"; }
std::string type_name(int) { return "integer"; }
std::string type_name(double) { return "real"; }
std::string type_name(const std::string&) { return "string"; }

template <class T>
std::string type_name(const std::vector<T>&) {
  return "list:" + type_name(T{});
}

void conform(double value, const ParameterInfo& info) {
  const std::string unit = info.unit.empty() ? "" : " " + info.unit;
  if (info.min && value < *info.min) throw InputError{"{} is below the least value, {}{}", value, *info.min, unit};
  if (info.max && value > *info.max) throw InputError{"{} is above the greatest value, {}{}", value, *info.max, unit};
}

void conform(std::string& word, const ParameterInfo& info) {
  if (info.choices.empty()) return;
  for (const std::string& choice : info.choices) {
    if (to_lower(choice) != to_lower(word)) continue;
    word = choice;
    return;
  }
  throw InputError{"'{}' is none of {}{}", word, join(info.choices), suggestion(word, info.choices)};
}

template <class T>
void conform(std::vector<T>& items, const ParameterInfo& info) {
  if (info.size != 0 && items.size() != info.size)
    throw InputError{"it needs {} values, not {}", info.size, items.size()};
  for (T& item : items) conform(item, info);
}

}  // namespace

template <class T>
Parameter<T>::Parameter(Task* task, std::string_view name, const Declaration<T>& declaration)
    : value_{declaration.initial}, check_{declaration.check} {
  info = {.name = std::string{name},
          .type = type_name(value_),
          .initial = format_value(value_),
          .unit = std::string{declaration.unit},
          .about = std::string{declaration.about},
          .min = declaration.min,
          .max = declaration.max,
          .size = declaration.size,
          .choices = split(declaration.choices),
          .change = declaration.lookup == Lookup::general ? Change::never : declaration.change,
          .holds = declaration.holds,
          .lookup = declaration.lookup,
          .per_profile = declaration.per_profile,
          .visibility = declaration.for_operators ? "user" : "developer"};
  task->context().declare(*this);
}

template <class T>
Parameter<T>::~Parameter() = default;

template <class T>
std::string Parameter<T>::text() const {
  return format_value(value_);
}

template <class T>
void Parameter<T>::assign(std::string_view text) {
  if (trim(text).empty()) {
    value_ = parse_value<T>(info.initial);
    return;
  }
  T value = parse_value<T>(text);
  conform(value, info);
  if (check_ != nullptr) check_(value);
  value_ = std::move(value);
}

template class Parameter<bool>;
template class Parameter<int>;
template class Parameter<double>;
template class Parameter<std::string>;
template class Parameter<Integers>;
template class Parameter<Numbers>;
template class Parameter<Names>;

}  // namespace lutra
