#include "task_reference.hpp"

#include "runtime/task_host.hpp"

namespace lutra::cli {
namespace {

constexpr std::string_view table_head = "| Key | Default | Meaning |\n|---|---|---|\n";

const Names common_keys{"Entity Label", "Debug Level", "Execution Priority"};

struct Declared {
  std::vector<ParameterInfo> parameters;
  std::vector<IgnoredKeys> ignored;
};

Declared declared_by(const TaskKind& kind, Executor& executor) {
  VesselParts parts{{}, executor, {}, Random{0}};
  const TaskHost host{parts, kind, kind.names.front()};
  Declared declared{.ignored = host.parameters().ignored()};
  for (const ParameterBase* parameter : host.parameters().all()) {
    if (parameter->info.is_listed) declared.parameters.push_back(parameter->info);
  }
  // The first entry is that of the keys that all sections accept.
  if (!declared.ignored.empty()) declared.ignored.erase(declared.ignored.begin());
  return declared;
}

std::string row_of(const ParameterInfo& info, bool marks_general) {
  Names notes{info.about};
  if (!info.choices.empty()) notes.push_back("One of " + join(info.choices));
  if (info.min && info.max) notes.push_back(fmt::format("From {} to {}", *info.min, *info.max));
  if (info.min && !info.max) notes.push_back(fmt::format("At least {}", *info.min));
  if (!info.min && info.max) notes.push_back(fmt::format("At most {}", *info.max));
  if (info.per_profile) notes.push_back(fmt::format("`{} -- PROFILE` adds to it", info.name));
  if (info.change == Change::restart) notes.emplace_back("A change restarts the task");
  if (info.change == Change::never && info.lookup == Lookup::own_section) notes.emplace_back("Fixed while running");
  std::erase(notes, "");
  const std::string value = info.initial + (info.initial.empty() || info.unit.empty() ? "" : " ") + info.unit;
  return fmt::format("| {}`{}` | {} | {}. |\n", marks_general && info.lookup == Lookup::general ? "[General] " : "",
                     info.name, value, join(notes, ". "));
}

std::string describe(const TaskKind& kind, const Declared& declared, bool with_general) {
  std::string text = fmt::format("## {}\n\n{}", kind.names.front(), kind.about);
  if (kind.names.size() > 1) text += fmt::format(" Also called {}.", join(std::span{kind.names}.subspan(1)));
  text += '\n';
  std::string rows;
  for (const ParameterInfo& info : declared.parameters) {
    if (!contains(common_keys, info.name) && (with_general || info.lookup == Lookup::own_section))
      rows += row_of(info, true);
  }
  if (!rows.empty()) text += fmt::format("\n{}{}", table_head, rows);
  if (!declared.ignored.empty()) text += '\n';
  for (const IgnoredKeys& keys : declared.ignored)
    text += fmt::format("- No effect, since {}: `{}`\n", keys.why, join(keys.patterns, "`, `"));
  return text;
}

}  // namespace

std::string describe_task(const TaskKind& kind, Executor& executor) {
  return describe(kind, declared_by(kind, executor), true);
}

std::string describe_all_tasks(Executor& executor) {
  std::map<std::string, std::string> common;
  std::map<std::string, std::string> general;
  std::string tasks;
  for (const TaskKind& kind : task_kinds()) {
    if (kind.names.front().starts_with("User.")) continue;
    const Declared declared = declared_by(kind, executor);
    for (const ParameterInfo& info : declared.parameters) {
      if (contains(common_keys, info.name)) common[info.name] = row_of(info, false);
      if (info.lookup == Lookup::general) general[info.name] = row_of(info, false);
    }
    tasks += '\n' + describe(kind, declared, false);
  }
  const auto table = [](const std::map<std::string, std::string>& rows) {
    std::string text{table_head};
    for (const auto& [name, row] : rows) text += row;
    return text;
  };
  return fmt::format(
      "# Tasks and keys\n\nGenerated from the declarations by `lutra tasks --reference`. A console may change any key "
      "while the vessel runs, unless the table says otherwise.\n\n## Every task\n\n`Enabled` lists the profiles in "
      "which it runs, or is `Always` or "
      "`Never`.\n\n{}\n## [General]\n\n`Vehicle` names the vessel. These are fixed while running.\n\n{}{}",
      table(common), table(general), tasks);
}

}  // namespace lutra::cli
