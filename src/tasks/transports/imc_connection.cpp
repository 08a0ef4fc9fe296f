#include "imc_connection.hpp"

#include "imc/codec.hpp"

namespace lutra {

ImcConnection::ImcConnection(Task& task, Gateway& gateway, StreamPointer stream, std::function<void()> on_closed)
    : task_{task}, gateway_{gateway}, stream_{std::move(stream)}, on_closed_{std::move(on_closed)} {
  read();
}

bool ImcConnection::send(const Gateway::Outgoing& outgoing) {
  const imc::Header& header = outgoing.message.header;
  if (systems_.contains(header.source) || !(outgoing.is_for_all || systems_.contains(header.destination))) return true;
  return stream_->write(outgoing.packet);
}

void ImcConnection::read() {
  stream_->read(task_.callback<Bytes>([this, alive = std::weak_ptr{stream_}](const Bytes& bytes) {
    if (alive.expired()) return;
    parser_.push(bytes);
    if (bytes.empty()) parser_.finish();
    while (const auto frame = parser_.next()) {
      constexpr std::size_t max_systems = 256;
      if (frame->header.source != task_.vessel().id && systems_.size() < max_systems)
        systems_.insert(frame->header.source);
      gateway_.receive(imc::decode(*frame));
    }
    bytes.empty() ? std::exchange(on_closed_, {})() : read();
  }));
}

}  // namespace lutra
