#pragma once

#include <deque>
#include <functional>

#include "imc/message.hpp"
#include "runtime/context.hpp"
#include "runtime/parameter_set.hpp"

namespace lutra {

/// Answers the messages that query, set, save, push and pop one task's parameters.
class ParameterService {
public:
  /// @param apply tells the task of the parameters that changed. If it throws InputError they are changed back.
  ParameterService(Context& context, ParameterSet& parameters, std::string section,
                   std::function<void(const std::vector<ParameterBase*>&)> apply)
      : context_{context}, parameters_{parameters}, section_{std::move(section)}, apply_{std::move(apply)} {}

  static std::vector<std::uint16_t> request_types();

  /// Ignores what is meant for another label.
  void handle(const imc::Message& request);

private:
  void answer_form(const imc::Message& request);

  // Returns why any was refused.
  Names set(const ParameterValues& values);
  void save();

  Context& context_;
  ParameterSet& parameters_;
  std::string section_;
  std::function<void(const std::vector<ParameterBase*>&)> apply_;
  std::deque<ParameterValues> pushed_;
};

}  // namespace lutra
