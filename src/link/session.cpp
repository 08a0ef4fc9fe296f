#include "link/session.hpp"

#include "link/wire.hpp"

namespace lutra::link {
namespace {

constexpr std::size_t index_bytes = 3;
constexpr std::size_t signature_bytes = 12;

void put_greeting(Bytes& out, const Greeting& greeting) {
  put_fixed(out, greeting.index, index_bytes);
  append(out, greeting.nonce);
  put_fixed(out, greeting.incarnation, 8);
  put_fixed(out, greeting.clock_ms, 4);
}

Greeting take_greeting(Reader& reader) {
  Greeting greeting{reader.fixed<std::uint32_t>(index_bytes), {}};
  append(greeting.nonce, reader.take(Greeting::nonce_bytes));
  greeting.incarnation = reader.fixed<std::uint64_t>();
  greeting.clock_ms = reader.fixed<std::uint32_t>();
  return greeting;
}

Greeting greeting_in_welcome(ByteView frame) {
  Reader reader{frame};
  reader.take(1 + index_bytes);
  return take_greeting(reader);
}

Bytes joined(ByteView first, ByteView second) {
  Bytes both{first.begin(), first.end()};
  append(both, second);
  return both;
}

Cipher cipher_for(const Key& key, ByteView hello, ByteView welcome, bool is_callers, bool encrypts) {
  return {derive(key, is_callers ? "caller's frames" : "answerer's frames", joined(hello, welcome)), Session::tag_bytes,
          encrypts};
}

Cipher::Nonce nonce_of(std::uint32_t number) {
  Cipher::Nonce nonce{};
  for (std::size_t i = 0; i < sizeof number; ++i) nonce.at(i) = static_cast<std::uint8_t>(number >> (8 * i));
  return nonce;
}

}  // namespace

Bytes Hello::signed_with(const Key& key) const {
  Bytes frame{static_cast<std::uint8_t>(FrameKind::hello)};
  put_fixed(frame, from, 2);
  put_fixed(frame, to, 2);
  frame.push_back(path_number);
  put_greeting(frame, greeting);
  const Key signature = derive(key, "hello", frame);
  append(frame, ByteView{signature}.first(signature_bytes));
  return frame;
}

Hello Hello::read(ByteView frame) {
  Reader reader{frame};
  reader.take(1);
  return {reader.fixed<imc::SystemId>(), reader.fixed<imc::SystemId>(), reader.fixed<std::uint8_t>(),
          take_greeting(reader)};
}

Bytes make_welcome(const Key& key, ByteView hello, const Greeting& greeting) {
  Bytes frame{static_cast<std::uint8_t>(FrameKind::welcome)};
  put_fixed(frame, Hello::read(hello).greeting.index, index_bytes);
  put_greeting(frame, greeting);
  const Key signature = derive(key, "welcome", joined(hello, frame));
  append(frame, ByteView{signature}.first(signature_bytes));
  return frame;
}

std::optional<Greeting> read_welcome(const Key& key, ByteView hello, ByteView frame) {
  Greeting greeting = greeting_in_welcome(frame);
  return is_same_secret(frame, make_welcome(key, hello, greeting)) ? std::optional{std::move(greeting)} : std::nullopt;
}

std::uint32_t index_in(ByteView frame) {
  Reader reader{frame};
  reader.take(1);
  return reader.fixed<std::uint32_t>(index_bytes);
}

Session::Session(const Key& key, Bytes hello, Bytes welcome, bool is_caller, bool encrypts)
    : key_{key},
      hello_{std::move(hello)},
      welcome_{std::move(welcome)},
      own_{Hello::read(hello_).greeting},
      theirs_{greeting_in_welcome(welcome_)},
      outgoing_{cipher_for(key, hello_, welcome_, is_caller, encrypts)},
      incoming_{cipher_for(key, hello_, welcome_, !is_caller, encrypts)} {
  if (!is_caller) std::swap(own_, theirs_);
  opened_.set();
}

Bytes Session::seal(ByteView text) {
  if (sealed_ == UINT32_MAX) throw Error{"a session has used up its frame numbers"};
  Bytes frame{static_cast<std::uint8_t>(FrameKind::data)};
  put_fixed(frame, theirs_.index, index_bytes);
  put_fixed(frame, ++sealed_, 4);
  outgoing_.seal(nonce_of(sealed_), text, frame);
  return frame;
}

std::optional<Bytes> Session::open(ByteView frame, Refusal& refusal) {
  Reader reader{frame};
  reader.take(1 + index_bytes);
  const auto number = reader.fixed<std::uint32_t>();
  // Replay protection: refuse a number that was seen before, or that is too old for the window to tell. The window
  // moves only after the tag has been checked, so a forged number cannot move it.
  refusal = Refusal::replayed;
  if (number <= highest_ && (highest_ - number >= opened_.size() || opened_[highest_ - number])) return std::nullopt;
  refusal = Refusal::forged;
  auto text = incoming_.open(nonce_of(number), frame, header_bytes);
  if (!text) return std::nullopt;
  if (number > highest_) {
    opened_ <<= number - highest_;
    highest_ = number;
  }
  opened_.set(highest_ - number);
  return text;
}

std::uint64_t Session::missing() const { return (~opened_ >> 1 & std::bitset<1024>{~0ULL}).to_ullong(); }

}  // namespace lutra::link
