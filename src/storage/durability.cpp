#include "storage/durability.hpp"

#include <atomic>

namespace lutra::storage {
namespace {

std::atomic<bool>& durable() {
  static std::atomic<bool> value{true};
  return value;
}

}  // namespace

void give_up_durability() { durable() = false; }

bool is_durable() { return durable(); }

}  // namespace lutra::storage
