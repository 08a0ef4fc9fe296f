#include "imc/body_memory.hpp"

#include <array>
#include <mutex>
#include <new>

namespace lutra::imc {
namespace {

// The address sanitizer can only see a body used after its end if the block is really freed.
#ifdef LUTRA_FREES_AT_ONCE
constexpr std::size_t size_count = 0;
#else
constexpr std::size_t size_count = 4;
#endif
constexpr std::size_t step_bytes = 32;
constexpr std::size_t malloc_header_bytes = 8;
constexpr std::size_t batch_blocks = 32;
constexpr std::size_t most_shared_batches = 32;

constexpr std::size_t size_index(std::size_t bytes) { return (bytes + malloc_header_bytes - 1) / step_bytes; }
constexpr std::size_t block_bytes(std::size_t index) { return (index + 1) * step_bytes - malloc_header_bytes; }

struct Batch {
  void free_all() noexcept {
    while (count > 0) ::operator delete(blocks[--count]);
  }

  std::size_t count = 0;
  std::array<void*, batch_blocks> blocks{};
};

class SharedBatches {
public:
  bool fill(Batch& empty) noexcept {
    const std::scoped_lock lock{mutex_};
    if (count_ == 0) return false;
    empty = batches_[--count_];
    return true;
  }

  void empty(Batch& full) noexcept {
    if (const std::scoped_lock lock{mutex_}; count_ < batches_.size()) {
      batches_[count_++] = full;
      full.count = 0;
    }
    full.free_all();
  }

private:
  std::mutex mutex_;
  std::size_t count_ = 0;
  std::array<Batch, most_shared_batches> batches_{};
};

// These have no destructors, since static messages are freed after those have run.
constinit std::array<SharedBatches, size_count> shared;
constinit thread_local std::array<Batch, size_count> own;
constinit thread_local bool has_thread_ended = false;

struct ThreadEnd {
  ~ThreadEnd() {
    for (Batch& batch : own) batch.free_all();
    has_thread_ended = true;
  }
};

// Whether this thread may cache blocks. The first call arranges for them to be freed when the thread ends.
bool may_keep() {
  if (has_thread_ended) return false;
  thread_local const ThreadEnd end;
  return true;
}

}  // namespace

void* take_body_memory(std::size_t bytes) {
  const std::size_t index = size_index(bytes);
  if (index >= own.size()) return ::operator new(bytes);
  Batch& batch = own[index];
  if (batch.count == 0 && !(may_keep() && shared[index].fill(batch))) return ::operator new(block_bytes(index));
  return batch.blocks[--batch.count];
}

void give_body_memory(void* block, std::size_t bytes) noexcept {
  const std::size_t index = size_index(bytes);
  if (index >= own.size() || (own[index].count == 0 && !may_keep())) return ::operator delete(block);
  Batch& batch = own[index];
  if (batch.count == batch_blocks) shared[index].empty(batch);
  batch.blocks[batch.count++] = block;
}

}  // namespace lutra::imc
