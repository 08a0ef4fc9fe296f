#include "command_line.hpp"

#include <CLI/CLI.hpp>

#include "base/version.hpp"

namespace lutra::cli {
namespace {

// CLI11's own message spells out the largest double.
CLI::Validator bounded(const CLI::Validator& check, const char* bound) {
  const auto judge = [check, bound](std::string& text) {
    return check(text).empty() ? std::string{} : "'" + text + "' is not a number " + bound;
  };
  return {judge, ""};
}

// CLI11 would read 010 as octal.
std::string without_leading_zeros(std::string text) {
  while (text.size() > 1 && text[0] == '0' && std::isdigit(static_cast<unsigned char>(text[1])) != 0) text.erase(0, 1);
  return text;
}

[[noreturn]] void throw_for_extras(CLI::App& program) {
  CLI::App* command = &program;
  while (!command->get_subcommands().empty()) command = command->get_subcommands().front();
  Names known;
  for (const CLI::App* sub : command->get_subcommands({})) known.push_back(sub->get_name());
  for (const CLI::Option* option : command->get_options()) known.push_back(option->get_name());
  const std::string word = program.remaining(true).front();
  throw InputError{"'{}' is not expected here{}", word, suggestion(word, known)};
}

}  // namespace

Option Option::required(bool is_required) const { return Option{option_->required(is_required)}; }
Option Option::about(const char* text) const { return Option{option_->description(text)}; }
Option Option::shown_as(const char* name) const { return Option{option_->type_name(name)}; }
Option Option::one_of(const Names& words) const { return Option{option_->check(CLI::IsMember(words))}; }
Option Option::positive() const { return Option{option_->check(bounded(CLI::PositiveNumber, "above zero"))}; }
Option Option::not_negative() const { return Option{option_->check(bounded(CLI::NonNegativeNumber, "from zero up"))}; }
Option Option::takes_words(int least, int most) const { return Option{option_->expected(least, most)}; }
Option Option::needs(Option other) const { return Option{option_->needs(other.option_)}; }
Option Option::excludes(Option other) const { return Option{option_->excludes(other.option_)}; }
bool Option::was_given() const { return option_->count() > 0; }

Command::Command(const char* about, const std::string& footer) : shared_{std::make_shared<Shared>()} {
  const auto app = std::make_shared<CLI::App>(about, "lutra");
  shared_->owned.push_back(app);
  app_ = app.get();
  app_->set_version_flag("--version", fmt::format("lutra {}", version()));
  app_->footer(footer)->require_subcommand(0, 1);
}

int Command::run(int argc, char** argv, const Action& plain) const {
  try {
    app_->parse(argc, argv);
  } catch (const CLI::ExtrasError&) {
    throw_for_extras(*app_);
  } catch (const CLI::ParseError& error) {
    return app_->exit(error) == 0 ? exit_yes : exit_bad_input;
  }
  return shared_->chosen ? shared_->chosen() : plain();
}

std::string Command::help() const { return app_->help(); }

Command Command::add(const char* name, const char* about, const std::string& example, Action action) const {
  return {shared_, app_->add_subcommand(name, about)
                       ->footer("Example:\n  " + example)
                       ->callback([shared = shared_.get(), action = std::move(action)] { shared->chosen = action; })};
}

Command Command::add_group(const char* name, const char* about, const char* example) const {
  return {shared_,
          app_->add_subcommand(name, about)->require_subcommand(1)->footer(fmt::format("Example:\n  {}", example))};
}

Option Command::add_option(const char* name, Value value, const char* about) const {
  const auto add = [&]<class Type>(Type* place) {
    CLI::Option* option = app_->add_option(name, *place, about);
    return std::is_integral_v<Type> ? option->transform(without_leading_zeros) : option;
  };
  return Option{std::visit(add, value)};
}

Option Command::add_flag(const char* name, bool& value, const char* about) const {
  return Option{app_->add_flag(name, value, about)};
}

Option Command::add_list(const char* name, Names& values, const char* about) const {
  return Option{app_->add_option(name, values, about)->delimiter(',')->allow_extra_args(false)->type_name("A,B")};
}

Option Command::add_repeated(const char* name, Names& values, const char* about) const {
  const auto add_one = [&values](const std::string& text) { values.push_back(text); };
  return Option{app_->add_option_function<std::string>(name, add_one, about)->trigger_on_parse()};
}

Option Command::add_number(const char* name, double& value, double low, double high, const char* about) const {
  const auto read = [&value, name, low, high](const std::string& text) {
    value = to_number(text).value_or(HUGE_VAL);
    if (value < low || value > high) throw InputError{"{}: '{}' is not a number from {} to {}", name, text, low, high};
  };
  return Option{app_->add_option_function<std::string>(name, read, about)->type_name("M")};
}

}  // namespace lutra::cli
