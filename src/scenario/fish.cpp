#include "scenario/element.hpp"

namespace lutra::scenario {

ElementKind fish_kind() {
  return {.read = [](const Config&, const Scenario&) { return ElementMaker{}; }};
}

}  // namespace lutra::scenario
