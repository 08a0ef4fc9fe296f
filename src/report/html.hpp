#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <fmt/format.h>

#include "base/text.hpp"

/// @file Pieces of the report's text.

namespace lutra::report {

/// HTML or SVG. Text becomes markup only by being escaped, unless the code marks it as its own with raw().
class Markup {
public:
  Markup() = default;
  Markup(std::string_view text) : text_{escape_markup(text)} {}
  Markup(const std::string& text) : Markup{std::string_view{text}} {}
  Markup(const char* text) : Markup{std::string_view{text}} {}

  static Markup raw(std::string markup) {
    Markup made;
    made.text_ = std::move(markup);
    return made;
  }

  const std::string& str() const { return text_; }
  bool empty() const { return text_.empty(); }
  Markup& operator+=(const Markup& more) {
    text_ += more.text_;
    return *this;
  }

private:
  std::string text_;
};

/// What html() passes on for an argument. @{
template <class Number>
  requires std::is_arithmetic_v<Number>
Number html_argument(Number number) {
  return number;
}
inline std::string html_argument(const Markup& markup) { return markup.str(); }
/// @}

/// As fmt::format(), but every argument that is neither a number nor Markup is escaped.
template <class... Args>
Markup html(fmt::format_string<decltype(html_argument(std::declval<const Args&>()))...> format, const Args&... args) {
  return Markup::raw(fmt::format(format, html_argument(args)...));
}

/// Such as "12,345".
std::string grouped(std::size_t count);

/// Such as "1 fix" or "1,200 fixes". By default the plural adds an s.
std::string counted(std::size_t count, std::string_view one, std::string_view many = {});

/// With so many decimals, or a dash for NaN.
std::string figure(double value, int decimals);

/// Such as "45 min", "3.5 h" or "12 days".
std::string spelt_duration(double seconds);

/// Smaller times count from the start of a trial, and have no date.
inline bool has_date(double time_s) { return time_s > 1e8; }

/// Such as "2026-06-01 10:00:00", or "75 s" for a time with no date.
std::string spelt_time(double time_s);

/// At most `most` letters of UTF-8. What is cut from the middle leaves an ellipsis.
std::string shortened(std::string_view text, std::size_t most);

/// The first `most` names, and how many more there are.
std::string listed(const Names& names, std::size_t most);

/// A table that leaves out its empty columns, and says how many rows it has no room for.
class HtmlTable {
public:
  static constexpr std::size_t most_rows = 500;

  /// A heading that starts with '#' is that of a column of numbers.
  explicit HtmlTable(Names headings) : headings_{std::move(headings)} {}

  void add(std::vector<Markup> cells);

  /// Nothing if it has no rows.
  Markup markup() const;

private:
  Names headings_;
  std::vector<std::vector<Markup>> rows_;
  std::size_t left_out_ = 0;
};

}  // namespace lutra::report
