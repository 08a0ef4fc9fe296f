#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "base/bytes.hpp"

namespace lutra::test {

/// One way in for outsiders' bytes. It may throw Error; anything else that goes wrong is a fault.
struct Parser {
  std::function<void(ByteView)> read;
  std::vector<Bytes> examples;  ///< Good input, for the fuzzer to start from.
};

const std::map<std::string, Parser>& parsers();

}  // namespace lutra::test
