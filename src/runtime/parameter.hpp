#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "config/value.hpp"

namespace lutra {

class Task;

/// What happens when a message sets a parameter.
enum class Change {
  live,     ///< The value changes, and the task is told.
  restart,  ///< The task is stopped and built again with it: for what on_start() opens.
  never,    ///< It is refused: for file paths, keys, roles and commands.
};

/// What a parameter's text refers to, so that `lutra check` can look it up.
enum class Holds { anything, message_names, entity_labels };

/// Where a parameter's key is read.
enum class Lookup {
  own_section,
  general,  ///< In [General], shared between tasks. It never changes by message.
};

/// How a parameter is declared. Give only what applies, in this order.
template <class T>
struct Declaration {
  T initial;  // Zero or empty if left out. A default initialiser here would crash g++ 12.
  std::string_view unit;
  std::string_view about;
  std::optional<double> min;  ///< Of a number, or of each in a list.
  std::optional<double> max;
  std::size_t size = 0;      ///< How many items a list must have, unless it is empty.
  std::string_view choices;  ///< Allowed words, between commas. Letter case is forgiven.
  Change change = Change::live;
  Holds holds = Holds::anything;
  Lookup lookup = Lookup::own_section;
  bool per_profile = false;           ///< A list also takes the items of `Key -- Profile` for each selected profile.
  bool for_operators = false;         ///< Consoles show it to users, not only to developers.
  void (*check)(const T&) = nullptr;  ///< Throws InputError to refuse a value.
};

/// What the runtime, the reference page and the consoles know of a parameter.
struct ParameterInfo {
  std::string name;
  std::string type;  ///< As Neptus spells it: boolean, integer, real or string, perhaps after "list:".
  std::string initial;
  std::string unit;
  std::string about;
  std::optional<double> min;
  std::optional<double> max;
  std::size_t size = 0;
  Names choices;
  Change change = Change::live;
  Holds holds = Holds::anything;
  Lookup lookup = Lookup::own_section;
  bool per_profile = false;
  std::string visibility = "developer";
  std::string scope = "global";
  bool is_listed = true;  ///< False for all but the first of a numbered run, which the reference then leaves out.
};

/// A parameter of any type.
class ParameterBase {
public:
  ParameterBase(const ParameterBase&) = delete;
  ParameterBase& operator=(const ParameterBase&) = delete;

  virtual ~ParameterBase() = default;

  ParameterInfo info;

  virtual std::string text() const = 0;

  /// Empty text gives the default. @throws InputError, and then keeps the old value.
  virtual void assign(std::string_view text) = 0;

  /// Has `react` called after each live change of this parameter, before Task::on_parameters_changed().
  void on_change(std::function<void()> react) { reactions_.push_back(std::move(react)); }
  const std::vector<std::function<void()>>& reactions() const { return reactions_; }

protected:
  ParameterBase() = default;

private:
  std::vector<std::function<void()>> reactions_;
};

/// A key of the task's section. Declare it as a member of the task; it has its value from then on.
/// T is bool, int, double, std::string, Integers, Numbers or Names.
template <class T>
class Parameter final : public ParameterBase {
public:
  Parameter(Task* task, std::string_view name, const Declaration<T>& declaration = {});
  ~Parameter() override;

  operator const T&() const { return value_; }
  const T& operator*() const { return value_; }
  const T* operator->() const { return &value_; }

  std::string text() const override;
  void assign(std::string_view text) override;

private:
  T value_;
  void (*check_)(const T&);
};

extern template class Parameter<bool>;
extern template class Parameter<int>;
extern template class Parameter<double>;
extern template class Parameter<std::string>;
extern template class Parameter<Integers>;
extern template class Parameter<Numbers>;
extern template class Parameter<Names>;

}  // namespace lutra
