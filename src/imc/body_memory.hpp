#pragma once

#include <cstddef>

namespace lutra::imc {

/// @name Memory for the bodies of messages
/// One thread makes a body and another frees it, which is malloc's slowest case. So a bounded number of small blocks
/// are kept, and pass between threads a batch at a time.
/// @{
void* take_body_memory(std::size_t bytes);

/// `bytes` is what was asked for.
void give_body_memory(void* block, std::size_t bytes) noexcept;
/// @}

}  // namespace lutra::imc
