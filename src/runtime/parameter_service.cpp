#include "runtime/parameter_service.hpp"

#include <algorithm>
#include <atomic>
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
#include "runtime/live_changes.hpp"
#include "runtime/saved_parameters.hpp"
#include "runtime/section_trial.hpp"
#include "storage/file.hpp"

namespace lutra {
namespace {

using FormOp = imc::ParameterForm::Op;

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

template <class Item>
ParameterValues values_in(const std::vector<imc::Any>& items) {
  ParameterValues values;
  for (const imc::Any& each : items) {
    if (const auto* item = each.as<Item>()) values[item->name] = item->value;
  }
  return values;
}

template <class Wanted>
imc::EntityParameters list_of(const ParameterSet& parameters, const std::string& label, const Wanted& is_wanted) {
  imc::EntityParameters list{.name = label};
  for (const ParameterBase* parameter : parameters.all()) {
    if (is_wanted(parameter->info))
      list.params.emplace_back(imc::EntityParameter{parameter->info.name, parameter->text()});
  }
  return list;
}

}  // namespace

struct ParameterService::Save {
  std::function<void(const std::string&)> done;
  std::string problem;
  std::string damage;
  std::atomic<bool> has_ended = false;  // Until it is set, only the disk's thread may touch the two texts.
};

std::vector<std::uint16_t> ParameterService::request_types() {
  return {imc::QueryEntityParameters::message_id, imc::SetEntityParameters::message_id,
          imc::SaveEntityParameters::message_id,  imc::PushEntityParameters::message_id,
          imc::PopEntityParameters::message_id,   imc::ParameterForm::message_id};
}

void ParameterService::handle(const imc::Message& request) {
  const std::string label = context_.entities().label_of(context_.entity());
  if (imc::text_in(request.body, "name") != label) return;
  auto& live = context_.ports().get<LiveChanges>();
  live.keep_configured(section_, parameters_.snapshot());

  if (const auto* form = request.body.as<imc::ParameterForm>()) {
    ParameterValues values = values_in<imc::ParameterDeclaration>(form->parameters);
    if (form->op == FormOp::set_and_save) {
      set_and_keep(std::move(values), request);
    } else if (form->op < FormOp::report) {
      answer_form(request, form->op == FormOp::set ? set(std::move(values), request) : "");
    }
  } else if (const auto* query = request.body.as<imc::QueryEntityParameters>()) {
    context_.publish(list_of(parameters_, label, [&](const ParameterInfo& info) { return matches(*query, info); }),
                     Sending::back_to(request.header));
  } else if (request.body.as<imc::SetEntityParameters>() != nullptr) {
    set_for_console(request);
  } else if (request.body.as<imc::SaveEntityParameters>() != nullptr) {
    save(pushed_.lasting_changes(parameters_), [](const std::string&) {});
  } else if (request.body.as<imc::PushEntityParameters>() != nullptr) {
    pushed_.push(request, parameters_);
  } else if (auto frame = pushed_.pop(request)) {
    if (set(frame->values, request).empty() && frame->task) parameters_.restore_changes(std::move(frame->changes));
  }
  live.set(section_, pushed_.lasting_changes(parameters_));
}

void ParameterService::set_for_console(const imc::Message& request) {
  const auto& change = *request.body.as<imc::SetEntityParameters>();
  ParameterValues values = values_in<imc::EntityParameter>(change.params);
  // Neptus and DUNE's plans send keys that only DUNE needs, which must not hold the others back.
  std::erase_if(values, [this](const auto& entry) {
    const auto why = parameters_.why_ignored(entry.first);
    if (why) context_.log(LogLevel::warning, fmt::format("'{}' has no effect: {}", entry.first, *why));
    return why.has_value();
  });
  set(values, request);
  context_.publish(
      list_of(parameters_, change.name, [&](const ParameterInfo& info) { return values.contains(info.name); }),
      Sending::back_to(request.header));
}

void ParameterService::answer_form(const imc::Message& request, const std::string& refusal) {
  const auto& form = *request.body.as<imc::ParameterForm>();
  const ParameterValues values = values_in<imc::ParameterDeclaration>(form.parameters);
  imc::ParameterForm answer{FormOp::report, form.request_id, form.name, {}, refusal};
  for (const ParameterBase* parameter : parameters_.all()) {
    const ParameterInfo& info = parameter->info;
    if (form.op == FormOp::query ? info.lookup == Lookup::own_section : values.contains(info.name))
      answer.parameters.emplace_back(declaration_of(*parameter));
  }
  context_.publish(std::move(answer), Sending::back_to(request.header));
}

std::string ParameterService::refuse(std::string why) {
  context_.log(LogLevel::warning, why);
  return why;
}

bool ParameterService::needs_restart(const ParameterValues& values) const {
  return std::ranges::any_of(parameters_.all(), [&](const ParameterBase* parameter) {
    const auto value = values.find(parameter->info.name);
    return value != values.end() && value->second != parameter->text() && parameter->info.change == Change::restart;
  });
}

// Checks `values`, rewrites each in its parameter's own spelling, and removes those that can never change.
std::string ParameterService::vet(ParameterValues& values) {
  const ParameterValues before = parameters_.snapshot();
  const ParameterValues changes = parameters_.changes();
  Names refusals;
  for (auto& [name, value] : values) {
    try {
      const bool differs = parameters_.change(name, value);
      value = parameters_.find(name)->text();
      if (differs) parameters_.change(name, before.at(name));
    } catch (const InputError& error) {
      refusals.push_back(fmt::format("'{}' is not changed: {}", name, error.what()));
    }
  }
  parameters_.restore_changes(changes);
  if (!refusals.empty())
    return refuse(join(refusals, "; ") + (refusals.size() < values.size() ? "; so the others are not either" : ""));
  std::erase_if(values, [&](const auto& entry) { return !before.contains(entry.first); });
  if (!needs_restart(values)) return "";

  // A trial copy of the task is built with the new values, so that bad ones are refused while the real task still runs.
  VesselInfo vessel = context_.vessel();
  for (const ParameterValues* each : {&changes, static_cast<const ParameterValues*>(&values)}) {
    for (const auto& [name, value] : *each) vessel.config.section(section_)[name].value = value;
  }
  const std::vector<Finding> errors = try_section(std::move(vessel), section_);
  return errors.empty() ? "" : refuse("nothing is changed: " + errors.front().text);
}

std::string ParameterService::apply(const ParameterValues& values) {
  const ParameterValues before = parameters_.snapshot();
  const ParameterValues changes = parameters_.changes();
  std::vector<ParameterBase*> changed;
  try {
    for (const auto& [name, value] : values) {
      if (parameters_.change(name, value)) changed.push_back(parameters_.find(name));
    }
    if (!changed.empty()) apply_(changed);
  } catch (const InputError& error) {
    for (const auto& [name, value] : before) parameters_.change(name, value);
    parameters_.restore_changes(changes);
    if (!changed.empty()) apply_(changed);
    return refuse(fmt::format("the change is undone: {}", error.what()));
  }
  for (const ParameterBase* parameter : changed)
    context_.log(LogLevel::info, fmt::format("'{}' is now {}", parameter->info.name, parameter->text()));
  return "";
}

std::string ParameterService::set(ParameterValues values, const imc::Message& request) {
  std::string refusal = vet(values);
  if (refusal.empty()) refusal = apply(values);
  if (refusal.empty()) pushed_.note_set(request, values);
  return refusal;
}

// Setting and saving must both succeed, so the step that can be undone goes first. A live change is applied first,
// which also shows whether the task accepts it. A restart cannot be undone, so it waits until the values are saved.
void ParameterService::set_and_keep(ParameterValues values, const imc::Message& request) {
  std::string refusal = vet(values);
  const bool saves_first = needs_restart(values);
  const ParameterValues before = parameters_.snapshot();
  if (refusal.empty() && !saves_first) refusal = apply(values);
  if (!refusal.empty()) return answer_form(request, refusal);

  save(values, [=, this](const std::string& problem) {
    if (problem.empty()) {
      pushed_.note_set(request, values);
      return answer_form(request, saves_first ? apply(values) : "");
    }
    // What another request has set meanwhile stays.
    ParameterValues undone;
    for (const auto& [name, value] : parameters_.snapshot()) {
      if (values.contains(name) && values.at(name) == value) undone[name] = before.at(name);
    }
    apply(undone);
    answer_form(request, "nothing is changed, since it cannot be saved: " + problem);
  });
}

void ParameterService::save(ParameterValues values, std::function<void(const std::string&)> done) {
  if (values.empty()) return done("");
  const auto& save = saves_.emplace_back(std::make_shared<Save>());
  save->done = std::move(done);
  if (!context_.can_offload()) {
    save->problem = "the disk is busy";
    save->has_ended = true;
    return finish_saves();
  }
  context_.offload(
      [save, file = context_.vessel().saved_parameters_file(), section = section_, values = std::move(values)] {
        // A disk that is full must not take the task down with it.
        save->problem = storage::attempt([&] { save->damage = save_parameters(file, section, values); }).value_or("");
        save->has_ended = true;
      },
      [this] { finish_saves(); }, 20ms);
}

void ParameterService::finish_saves() {
  while (!saves_.empty() && saves_.front()->has_ended) {
    const std::shared_ptr<Save> save = std::move(saves_.front());
    saves_.pop_front();
    if (!save->damage.empty()) context_.log(LogLevel::warning, save->damage);
    save->problem.empty() ? context_.log(LogLevel::info, "parameters saved")
                          : context_.log(LogLevel::warning, "parameters not saved: " + save->problem);
    save->done(save->problem);
    context_.ports().get<LiveChanges>().set(section_, pushed_.lasting_changes(parameters_));
  }
}

}  // namespace lutra
