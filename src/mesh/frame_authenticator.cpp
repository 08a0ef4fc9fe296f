#include "mesh/frame_authenticator.hpp"

#include "link/cipher.hpp"
#include "link/wire.hpp"

namespace lutra::mesh {
namespace {

constexpr std::size_t header_bytes = 5;
constexpr std::size_t tag_bytes = 6;

link::Key tag_of(const link::Key& key, ByteView signed_part, std::uint64_t count, NodeId to) {
  Bytes input{signed_part.begin(), signed_part.end()};
  link::put_fixed(input, count, sizeof count);
  link::put_fixed(input, to, sizeof to);
  return link::derive(key, "mesh signal", input);
}

}  // namespace

void FrameAuthenticator::set_keys(const link::Keys& keys) {
  if (keys == keys_) return;
  keys_ = keys;
  key_in_use_ = keys.empty() ? 0 : keys.size() - 1;
}

Bytes FrameAuthenticator::sign(NodeId to, Signal signal) {
  ++count_;
  if (auto* hello = std::get_if<NeighbourHello>(&signal)) hello->count = count_;
  Bytes frame{0};
  link::put_fixed(frame, own_id_, 2);
  link::put_fixed(frame, count_, 2);
  const std::uint8_t first_byte = write_signal(frame, signal);
  frame.front() = first_byte;
  const link::Key tag = tag_of(keys_.at(key_in_use_), frame, count_, to);
  append(frame, ByteView{tag}.first(tag_bytes));
  return frame;
}

NodeId FrameAuthenticator::sender_of(ByteView frame) {
  link::Reader reader{frame};
  reader.take(1);
  return reader.fixed<NodeId>();
}

std::optional<Signal> FrameAuthenticator::check(ByteView frame, std::uint64_t* count) {
  if (frame.size() < header_bytes + tag_bytes) throw InputError{"it is cut short"};
  const ByteView signed_part = frame.first(frame.size() - tag_bytes);
  Signal signal = read_signal(frame.front(), signed_part.subspan(header_bytes));
  const auto* hello = std::get_if<NeighbourHello>(&signal);
  if (hello == nullptr && count == nullptr) return std::nullopt;
  const auto low_bits = link::Reader{frame.subspan(3)}.fixed<std::uint16_t>();
  const std::uint64_t guess =
      hello != nullptr ? hello->count : *count + 1 + static_cast<std::uint16_t>(low_bits - *count - 1);
  for (std::size_t key = 0; key < keys_.size(); ++key) {
    for (const NodeId to : {everyone, own_id_}) {
      const link::Key tag = tag_of(keys_[key], signed_part, guess, to);
      if (!link::is_same_secret(ByteView{tag}.first(tag_bytes), frame.last(tag_bytes))) continue;
      key_in_use_ = std::min(key_in_use_, key);
      if (hello == nullptr) *count = guess;
      return signal;
    }
  }
  return std::nullopt;
}

}  // namespace lutra::mesh
