#include "world/emulators/nrf24_chip.hpp"

#include <algorithm>

namespace lutra::world {
namespace {

// The data sheet's names.
constexpr int config = 0x00, en_aa = 0x01, en_rxaddr = 0x02, setup_aw = 0x03, setup_retr = 0x04, rf_ch = 0x05,
              rf_setup = 0x06, status_flags = 0x07, observe_tx = 0x08, rx_addr_p0 = 0x0A, rx_addr_p1 = 0x0B,
              tx_addr = 0x10, rx_pw_p0 = 0x11, fifo_status = 0x17, dynpd = 0x1C, feature = 0x1D;
constexpr int prim_rx = 0x01, pwr_up = 0x02, crco = 0x04;
constexpr int max_rt = 0x10, tx_ds = 0x20, rx_dr = 0x40;
constexpr int en_dyn_ack = 0x01, en_dpl = 0x04;
constexpr int rf_dr_high = 0x08, rf_dr_low = 0x20;
constexpr int r_rx_pl_wid = 0x60, r_rx_payload = 0x61, w_tx_payload = 0xA0, w_tx_payload_noack = 0xB0, flush_tx = 0xE1,
              flush_rx = 0xE2, nop = 0xFF;

constexpr std::size_t fifo_depth = 3;
constexpr Duration start_up_time = 1500us;

}  // namespace

void Nrf24Chip::set_defaults() {
  registers_.fill({0});
  int address = config;
  for (const int value : {0x08, 0x3F, 0x03, 0x03, 0x03, 0x02, 0x0E})
    registers_.at(address++) = {static_cast<std::uint8_t>(value)};
  registers_[rx_addr_p0] = registers_[tx_addr] = Bytes(5, 0xE7);
  registers_[rx_addr_p1] = Bytes(5, 0xC2);
  for (std::uint8_t pipe = 2; pipe < 6; ++pipe)
    registers_.at(rx_addr_p0 + pipe) = {static_cast<std::uint8_t>(0xC1 + pipe)};
}

void Nrf24Chip::reset() {
  set_defaults();
  incoming_.clear();
  outgoing_.clear();
  transceiver_.reset();
  transceiver_.on_received = [this](int pipe, const Bytes& payload) { return take(pipe, payload); };
}

std::uint8_t Nrf24Chip::status() const {
  return static_cast<std::uint8_t>(registers_[status_flags].front() |
                                   (incoming_.empty() ? 7 : incoming_.front().first) << 1 |
                                   (outgoing_.size() == fifo_depth ? 1 : 0));
}

// Pipes 2 to 5 have only a lowest byte of their own.
std::uint64_t Nrf24Chip::address_in(int address) const {
  const Bytes& upper = registers_.at(address).size() == 1 ? registers_[rx_addr_p1] : registers_.at(address);
  std::uint64_t bits = registers_.at(address).front();
  for (int byte = 1; byte < transceiver_.tuning.address_bytes; ++byte)
    bits |= std::uint64_t{upper.at(byte)} << 8 * byte;
  return bits;
}

Bytes Nrf24Chip::transfer(ByteView in) {
  Bytes out(in.size(), is_present ? 0 : 0xFF);
  if (in.empty() || !is_present) return out;
  out.front() = status();
  if (in.front() == nop) return out;
  const Bytes more = answer(in.front(), in.subspan(1));
  std::copy_n(more.begin(), std::min(more.size(), out.size() - 1), out.begin() + 1);
  follow_state();
  return out;
}

Bytes Nrf24Chip::answer(std::uint8_t command, ByteView data) {
  if (command == status_flags) return {status()};
  if (command == fifo_status) {
    const auto level = [](std::size_t count) { return count == 0 ? 1 : count == fifo_depth ? 2 : 0; };
    return {static_cast<std::uint8_t>(level(outgoing_.size()) << 4 | level(incoming_.size()))};
  }
  if (command < 0x20) return registers_.at(command);
  if (command == r_rx_pl_wid)
    return {static_cast<std::uint8_t>(incoming_.empty() ? 0 : incoming_.front().second.size())};
  if (command == r_rx_payload && !incoming_.empty()) {
    Bytes payload = std::move(incoming_.front().second);
    incoming_.pop_front();
    return payload;
  }
  const bool is_payload = command == w_tx_payload || (command == w_tx_payload_noack && has(feature, en_dyn_ack));
  if (command < 0x40) {
    write(command - 0x20, data);
  } else if (is_payload && !data.empty() && data.size() <= 32 && outgoing_.size() < fifo_depth) {
    outgoing_.push_back({{data.begin(), data.end()}, command == w_tx_payload && has(en_aa, 1)});
  } else if (command == flush_tx) {
    outgoing_.clear();
  } else if (command == flush_rx) {
    incoming_.clear();
  } else {
    ++misuses_;
  }
  return {};
}

void Nrf24Chip::write(int address, ByteView data) {
  const bool is_active = transceiver_.is_sending() || (is_enabled_ && has(config, pwr_up) && has(config, prim_rx));
  Bytes& value = registers_.at(address);
  if (data.empty() || data.size() > value.size() || (is_active && address != status_flags)) {
    ++misuses_;
  } else if (address == status_flags) {
    value.front() &= static_cast<std::uint8_t>(~data.front());
  } else {
    if (address == config && !has(config, pwr_up)) ready_at_ = scheduler_.elapsed() + start_up_time;
    std::ranges::copy(data, value.begin());
  }
}

void Nrf24Chip::set_enable(bool is_high) {
  is_enabled_ = is_high;
  if (is_high && has(config, pwr_up) && scheduler_.elapsed() < ready_at_) ++misuses_;
  follow_state();
}

bool Nrf24Chip::take(int pipe, const Bytes& payload) {
  const bool is_any_length = has(feature, en_dpl) && has(dynpd, 1 << pipe);
  if (incoming_.size() == fifo_depth || (!is_any_length && registers_.at(rx_pw_p0 + pipe).front() != payload.size()))
    return false;
  incoming_.emplace_back(pipe, payload);
  registers_[status_flags].front() |= rx_dr;
  return true;
}

void Nrf24Chip::follow_state() {
  transceiver_.tuning = {registers_[rf_ch].front(),
                         has(rf_setup, rf_dr_low)    ? 250e3
                         : has(rf_setup, rf_dr_high) ? 2e6
                                                     : 1e6,
                         std::max(3, 2 + (registers_[setup_aw].front() & 3)), has(config, crco) ? 2 : 1};
  const bool is_working = is_present && is_enabled_ && has(config, pwr_up) && scheduler_.elapsed() >= ready_at_;
  std::vector<Transceiver::Pipe> pipes;
  for (int pipe = 0; pipe < 6 && is_working && has(config, prim_rx); ++pipe) {
    if (has(en_rxaddr, 1 << pipe)) pipes.push_back({pipe, address_in(rx_addr_p0 + pipe), has(en_aa, 1 << pipe)});
  }
  transceiver_.listen(std::move(pipes));
  if (is_working && !has(config, prim_rx) && !outgoing_.empty() && !has(status_flags, max_rt) &&
      !transceiver_.is_sending())
    send();
}

// The acknowledgement comes on pipe 0, from the address that was sent to.
void Nrf24Chip::send() {
  const int retry_setup = registers_[setup_retr].front();
  const bool wants_ack = outgoing_.front().wants_ack;
  transceiver_.send({address_in(tx_addr), outgoing_.front().payload, wants_ack,
                     has(en_rxaddr, 1) && address_in(rx_addr_p0) == address_in(tx_addr), retry_setup & 0x0F,
                     250us * (1 + (retry_setup >> 4)), [this, wants_ack](bool is_acknowledged, int tries) {
                       const bool has_gone = is_acknowledged || !wants_ack;
                       if (has_gone && !outgoing_.empty()) outgoing_.pop_front();
                       registers_[status_flags].front() |= has_gone ? tx_ds : max_rt;
                       registers_[observe_tx] = {static_cast<std::uint8_t>(tries - 1)};
                       follow_state();
                     }});
}

}  // namespace lutra::world
