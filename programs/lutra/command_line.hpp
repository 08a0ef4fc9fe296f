#pragma once

#include <functional>
#include <memory>
#include <variant>

#include "commands.hpp"

namespace CLI {
class App;
class Option;
}  // namespace CLI

/// @file What the commands are declared with. It keeps CLI11, which is slow to compile, to one source.

namespace lutra::cli {

/// A flag or a positional argument.
class Option {
public:
  explicit Option(CLI::Option* option) : option_{option} {}

  Option required(bool is_required = true) const;
  Option about(const char* text) const;

  /// How the help shows its value, such as "FILE".
  Option shown_as(const char* name) const;
  Option one_of(const Names& words) const;
  Option positive() const;
  Option not_negative() const;
  Option takes_words(int least, int most) const;
  Option needs(Option other) const;
  Option excludes(Option other) const;
  bool was_given() const;

private:
  CLI::Option* option_;
};

/// The program, or one of its subcommands.
class Command {
public:
  using Action = std::function<int()>;
  using Value = std::variant<std::string*, Names*, double*, int*, std::uint32_t*, std::uint64_t*>;

  /// The program itself.
  Command(const char* about, const std::string& footer);

  /// Parses, and carries out the chosen subcommand, or else `plain`. Returns the exit code. @throws InputError
  int run(int argc, char** argv, const Action& plain) const;
  std::string help() const;

  /// A place for flags' values that lasts as long as the program's Command.
  template <class Flags>
  Flags& keep() const {
    const auto flags = std::make_shared<Flags>();
    shared_->owned.push_back(flags);
    return *flags;
  }

  Command add(const char* name, const char* about, const std::string& example, Action action) const;

  /// Adds a subcommand that only groups further subcommands.
  Command add_group(const char* name, const char* about, const char* example) const;

  Option add_option(const char* name, Value value, const char* about = "") const;
  Option add_flag(const char* name, bool& value, const char* about) const;

  /// Adds a flag whose items are separated by commas.
  Option add_list(const char* name, Names& values, const char* about) const;
  Option add_repeated(const char* name, Names& values, const char* about) const;

  /// It is shown as metres, unless the caller says otherwise.
  Option add_number(const char* name, double& value, double low, double high, const char* about) const;

private:
  struct Shared {
    std::vector<std::shared_ptr<void>> owned;
    Action chosen;
  };

  Command(std::shared_ptr<Shared> shared, CLI::App* app) : shared_{std::move(shared)}, app_{app} {}

  std::shared_ptr<Shared> shared_;
  CLI::App* app_;
};

/// @name Flags that several commands have. The first returns `-c`.
/// @{
Option add_vessel_flags(const Command& command, VesselFlags& flags);
void add_remote_flags(const Command& command, RemoteFlags& flags);
/// @}

/// Also declares the program's own flags. Returns what it does without a subcommand.
Command::Action declare_vessel_commands(const Command& program);
void declare_record_commands(const Command& program);
void declare_chart_commands(const Command& program);
void declare_remote_commands(const Command& program);
void declare_health_commands(const Command& program);

}  // namespace lutra::cli
