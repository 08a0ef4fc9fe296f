#pragma once

#include <sstream>

#include <catch2/catch.hpp>
#include <rapidcheck.h>

namespace lutra::test {

/// With a fixed seed, so that a failure comes again.
template <class Property>
bool holds(Property property) {
  rc::detail::TestParams parameters;
  parameters.seed = 1;
  parameters.maxSuccess = 300;
  const auto result = rc::detail::checkTestable(std::move(property), rc::detail::TestMetadata{}, parameters);
  std::ostringstream text;
  rc::detail::printResultMessage(result, text);
  UNSCOPED_INFO(text.str());
  return result.template is<rc::detail::SuccessResult>();
}

}  // namespace lutra::test
