#include "imc/body_memory.hpp"

#include <algorithm>
#include <span>
#include <thread>
#include <vector>

#include <catch2/catch.hpp>

namespace lutra::imc {

TEST_CASE("blocks that other threads freed are never handed out twice, or too small", "[imc]") {
  constexpr std::size_t block_count = 12'000;  // More of each size than are kept.
  std::size_t spoiled = 0;
  for (std::size_t round = 0; round < 4; ++round) {
    std::vector<std::span<std::byte>> blocks;
    std::jthread{[&] {
      for (std::size_t i = 0; i < block_count; ++i) {
        const std::size_t bytes = 1 + (i * 7 + round) % 160;
        blocks.emplace_back(static_cast<std::byte*>(take_body_memory(bytes)), bytes);
        std::ranges::fill(blocks.back(), static_cast<std::byte>(i));
      }
    }}.join();
    std::jthread{[&] {
      for (std::size_t i = 0; i < block_count; ++i) {
        if (std::ranges::count(blocks[i], static_cast<std::byte>(i)) != std::ssize(blocks[i])) ++spoiled;
        give_body_memory(blocks[i].data(), blocks[i].size());
      }
    }}.join();
  }
  CHECK(spoiled == 0);
}

}  // namespace lutra::imc
