// libFuzzer's way in. LUTRA_PARSER names the parser, and the last argument is the folder of its inputs.
#include <cstdlib>
#include <fstream>

#include "base/error.hpp"
#include "fuzz/parsers.hpp"

namespace {

const lutra::test::Parser& chosen() {
  static const char* name = std::getenv("LUTRA_PARSER");  // NOLINT(concurrency-mt-unsafe)
  static const auto parser = lutra::test::parsers().find(name != nullptr ? name : "");
  if (parser != lutra::test::parsers().end()) return parser->second;
  for (const auto& each : lutra::test::parsers()) fmt::print("{}\n", each.first);
  std::exit(0);  // NOLINT(concurrency-mt-unsafe)
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming, readability-non-const-parameter)
extern "C" int LLVMFuzzerInitialize(int* count, char*** words) {
  int number = 0;
  for (const lutra::Bytes& example : chosen().examples)
    std::ofstream{fmt::format("{}/example-{}", (*words)[*count - 1], ++number)} << lutra::as_text(example);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    chosen().read({data, size});
  } catch (const lutra::Error&) {
    return 0;
  }
  return 0;
}
// NOLINTEND(readability-identifier-naming, readability-non-const-parameter)
