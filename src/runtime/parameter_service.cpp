#include "runtime/parameter_service.hpp"

#include <cmath>

#include "imc/msg/entity_parameter.hpp"
#include "imc/msg/entity_parameters.hpp"
#include "imc/msg/parameter_declaration.hpp"
#include "imc/msg/parameter_form.hpp"
#include "imc/msg/pop_entity_parameters.hpp"
#include "imc/msg/push_entity_parameters.hpp"
#include "imc/msg/query_entity_parameters.hpp"
#include "imc/msg/save_entity_parameters.hpp"
#include "imc/msg/set_entity_parameters.hpp"
#include "imc/reflection.hpp"
#include "runtime/saved_parameters.hpp"
#include "storage/file.hpp"

namespace lutra {
namespace {

constexpr std::size_t max_pushed = 8;

bool matches(const imc::QueryEntityParameters& query, const ParameterInfo& info) {
  return info.lookup == Lookup::own_section && (query.visibility != "user" || info.visibility == "user") &&
         (query.scope.empty() || query.scope == "global" || query.scope == info.scope);
}

imc::ParameterDeclaration declaration_of(const ParameterBase& parameter) {
  const ParameterInfo& info = parameter.info;
  return {info.name,
          parameter.text(),
          info.type,
          info.initial,
          info.unit,
          info.about,
          join(info.choices),
          info.min.value_or(NAN),
          info.max.value_or(NAN),
          static_cast<imc::ParameterDeclaration::Change>(info.change),
          info.visibility == "user" ? imc::Boolean::true_ : imc::Boolean::false_};
}

}  // namespace

std::vector<std::uint16_t> ParameterService::request_types() {
  return {imc::QueryEntityParameters::message_id, imc::SetEntityParameters::message_id,
          imc::SaveEntityParameters::message_id,  imc::PushEntityParameters::message_id,
          imc::PopEntityParameters::message_id,   imc::ParameterForm::message_id};
}

void ParameterService::handle(const imc::Message& request) {
  const std::string label = context_.entities().label_of(context_.entity());
  if (imc::text_in(request.body, "name") != label) return;
  if (request.body.as<imc::ParameterForm>() != nullptr) return answer_form(request);

  const auto answer = [&](const auto& wanted) {
    imc::EntityParameters reply{.name = label};
    for (const ParameterBase* parameter : parameters_.all()) {
      if (wanted(parameter->info))
        reply.params.emplace_back(imc::EntityParameter{parameter->info.name, parameter->text()});
    }
    context_.publish(std::move(reply), Sending::back_to(request.header));
  };

  if (const auto* query = request.body.as<imc::QueryEntityParameters>()) {
    answer([&](const ParameterInfo& info) { return matches(*query, info); });
  } else if (const auto* change = request.body.as<imc::SetEntityParameters>()) {
    ParameterValues values;
    for (const imc::Any& item : change->params) {
      if (const auto* parameter = item.as<imc::EntityParameter>()) values[parameter->name] = parameter->value;
    }
    set(values);
    answer([&](const ParameterInfo& info) { return values.contains(info.name); });
  } else if (request.body.as<imc::SaveEntityParameters>() != nullptr) {
    save();
  } else if (request.body.as<imc::PushEntityParameters>() != nullptr) {
    if (pushed_.size() == max_pushed) pushed_.pop_front();
    pushed_.push_back(parameters_.snapshot());
  } else if (!pushed_.empty()) {
    const ParameterValues values = std::move(pushed_.back());
    pushed_.pop_back();
    set(values);
  }
}

void ParameterService::answer_form(const imc::Message& request) {
  using Op = imc::ParameterForm::Op;
  const auto& form = *request.body.as<imc::ParameterForm>();
  if (form.op >= Op::report) return;
  ParameterValues values;
  for (const imc::Any& item : form.parameters) {
    if (const auto* wanted = item.as<imc::ParameterDeclaration>()) values[wanted->name] = wanted->value;
  }
  imc::ParameterForm answer{Op::report, form.request_id, form.name};
  if (form.op != Op::query) answer.refusals = join(set(values), "; ");
  if (form.op == Op::set_and_save) save();
  for (const ParameterBase* parameter : parameters_.all()) {
    const ParameterInfo& info = parameter->info;
    if (form.op == Op::query ? info.lookup == Lookup::own_section : values.contains(info.name))
      answer.parameters.emplace_back(declaration_of(*parameter));
  }
  context_.publish(std::move(answer), Sending::back_to(request.header));
}

Names ParameterService::set(const ParameterValues& values) {
  Names refusals;
  const ParameterValues before = parameters_.snapshot();
  std::vector<ParameterBase*> changed;
  for (const auto& [name, value] : values) {
    try {
      if (!parameters_.change(name, value)) continue;
      changed.push_back(parameters_.find(name));
      context_.log(LogLevel::info, fmt::format("'{}' is now {}", name, changed.back()->text()));
    } catch (const InputError& error) {
      context_.log(LogLevel::warning,
                   refusals.emplace_back(fmt::format("'{}' is not changed: {}", name, error.what())));
    }
  }
  if (changed.empty()) return refusals;
  try {
    apply_(changed);
  } catch (const InputError& error) {
    context_.log(LogLevel::warning, refusals.emplace_back(fmt::format("the change is undone: {}", error.what())));
    for (const auto& [name, value] : before) parameters_.change(name, value);
    apply_(changed);
  }
  return refusals;
}

void ParameterService::save() {
  if (parameters_.changes().empty()) return;
  if (!context_.can_offload()) return context_.log(LogLevel::warning, "parameters not saved: the disk is busy");
  // A disk that is full must not take the task down with it.
  const auto problem = std::make_shared<std::optional<std::string>>();
  const auto damage = std::make_shared<std::string>();
  context_.offload(
      [problem, damage, file = context_.vessel().saved_parameters_file(), section = section_,
       values = parameters_.changes()] {
        *problem = storage::attempt([&] { *damage = save_parameters(file, section, values); });
      },
      [this, problem, damage] {
        if (!damage->empty()) context_.log(LogLevel::warning, *damage);
        if (!*problem) return context_.log(LogLevel::info, "parameters saved");
        context_.log(LogLevel::warning, "parameters not saved: " + **problem);
      },
      20ms);
}

}  // namespace lutra
