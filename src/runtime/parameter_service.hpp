#pragma once

#include <functional>
#include <list>
#include <memory>

#include "imc/message.hpp"
#include "runtime/context.hpp"
#include "runtime/parameter_set.hpp"
#include "runtime/parameter_stack.hpp"

namespace lutra {

/// Answers the messages that query, set, save, push and pop one task's parameters. A change is made completely or not
/// at all. One that is to be saved is answered only once it is on the disk.
class ParameterService {
public:
  /// @param apply tells the task of the parameters that changed. If it throws InputError they are changed back.
  ParameterService(Context& context, ParameterSet& parameters, std::string section,
                   std::function<void(const std::vector<ParameterBase*>&)> apply)
      : context_{context}, parameters_{parameters}, section_{std::move(section)}, apply_{std::move(apply)} {}

  static std::vector<std::uint16_t> request_types();

  /// Ignores what is meant for another label.
  void handle(const imc::Message& request);

  /// Answers the saves that have ended. Call it regularly, since a restart of the task drops the events that would do
  /// so.
  void finish_saves();

private:
  struct Save;

  // Each of these gives the reason why nothing was changed, or an empty text.
  std::string vet(ParameterValues& values);
  std::string set(ParameterValues values, const imc::Message& request);
  std::string apply(const ParameterValues& values);

  void set_for_console(const imc::Message& request);
  void set_and_keep(ParameterValues values, const imc::Message& request);
  void answer_form(const imc::Message& request, const std::string& refusal);
  void save(ParameterValues values, std::function<void(const std::string& problem)> done);
  bool needs_restart(const ParameterValues& values) const;
  std::string refuse(std::string why);

  Context& context_;
  ParameterSet& parameters_;
  std::string section_;
  std::function<void(const std::vector<ParameterBase*>&)> apply_;
  ParameterStack pushed_;
  std::list<std::shared_ptr<Save>> saves_;
};

}  // namespace lutra
