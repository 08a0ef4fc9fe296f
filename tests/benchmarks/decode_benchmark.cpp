#include <cstdlib>

#include <benchmark/benchmark.h>

#include "imc/codec.hpp"
#include "logs/log_reader.hpp"

namespace lutra {
namespace {

const Bytes& packets() {
  static const Bytes all = [] {
    const char* path = std::getenv("LUTRA_BENCH_LOG");
    if (path == nullptr) throw Error{"LUTRA_BENCH_LOG names no log; use ./dev bench"};
    Bytes bytes;
    for (logs::LogReader reader{path}; const auto frame = reader.next();) append(bytes, frame->bytes);
    return bytes;
  }();
  return all;
}

std::size_t decode_all(ByteView bytes) {
  std::size_t count = 0;
  for (imc::FrameScanner scanner{bytes}; const auto frame = scanner.next(); ++count)
    benchmark::DoNotOptimize(imc::decode(*frame));
  return count;
}

// The stand-in for DUNE: the checksums alone, a byte at a time from one table.
std::size_t check_all(ByteView bytes) {
  static constexpr auto table = [] {
    std::array<std::uint16_t, 256> entries{};
    for (unsigned byte = 0; byte < entries.size(); ++byte) {
      unsigned crc = byte;
      for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1) ^ ((crc & 1) * 0xA001);
      entries[byte] = static_cast<std::uint16_t>(crc);
    }
    return entries;
  }();
  std::size_t count = 0;
  for (const std::uint8_t *at = bytes.data(), *end = at + bytes.size(); at < end; at += imc::footer_size) {
    const std::uint8_t* footer = at + imc::header_size + (at[4] | at[5] << 8);
    unsigned crc = 0;
    for (; at < footer; ++at) crc = (crc >> 8) ^ table[(crc ^ *at) & 0xFF];
    count += crc == static_cast<unsigned>(at[0] | at[1] << 8) ? 1 : 0;
  }
  return count;
}

void measure(benchmark::State& state, std::size_t (*read)(ByteView)) {
  const std::size_t count = check_all(packets());
  while (state.KeepRunningBatch(static_cast<benchmark::IterationCount>(count))) {
    if (read(packets()) != count) state.SkipWithError("the two do not find the same packets");
  }
}

BENCHMARK_CAPTURE(measure, decode, decode_all)->MinTime(0.1);
BENCHMARK_CAPTURE(measure, decode_peer, check_all)->MinTime(0.1);

}  // namespace
}  // namespace lutra
