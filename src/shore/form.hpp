#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "shore/json.hpp"

namespace lutra::shore {

/// A JSON object that a user has sent. Each call throws InputError, naming the member and the cause.
class Form {
public:
  explicit Form(std::string_view text, std::string user = {});

  /// Who has sent it, as the login says.
  const std::string& user() const { return user_; }

  bool has(const char* name) const;
  std::string text(const char* name, const std::optional<std::string>& otherwise = {}) const;
  double number(const char* name, double least, double most, std::optional<double> otherwise = {}) const;
  bool flag(const char* name) const;

  /// From `lat` and `lon` in degrees.
  Position position() const;

  /// A list of texts or numbers, or one alone. Empty if it is missing.
  Names texts(const char* name) const;

  /// A list of objects.
  std::vector<Form> forms(const char* name) const;

  /// An object whose members are texts, numbers or booleans.
  std::map<std::string, std::string> pairs(const char* name) const;

  const Json& json() const { return *json_; }

private:
  explicit Form(std::shared_ptr<const Json> json) : json_{std::move(json)} {}
  const Json& member(const char* name) const;

  std::shared_ptr<const Json> json_;
  std::string user_;
};

}  // namespace lutra::shore
