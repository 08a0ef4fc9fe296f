#include "devices/nrf24.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace lutra::devices {
namespace {

enum Register : std::uint8_t {
  config = 0x00,
  auto_acknowledge = 0x01,
  open_pipes = 0x02,
  address_width = 0x03,
  retries = 0x04,
  channel = 0x05,
  rf_setup = 0x06,
  status = 0x07,
  observe = 0x08,
  pipe_0_address = 0x0A,
  pipe_1_address = 0x0B,
  send_address = 0x10,
  dynamic_lengths = 0x1C,
  features = 0x1D,
};

enum Command : std::uint8_t {
  write_register = 0x20,
  read_length = 0x60,
  read_payload = 0x61,
  write_payload = 0xA0,
  write_unacknowledged = 0xB0,
  flush_outgoing = 0xE1,
  flush_incoming = 0xE2,
  nothing = 0xFF,
};

constexpr int long_crc = 0x0C, powered = 0x02, receiving = 0x01;
constexpr int has_received = 0x40, has_sent = 0x20, has_given_up = 0x10, no_pipe = 0x0E;
constexpr int two_pipes = 0x03;
constexpr int lengths_and_broadcasts = 0x05;

// The chip is deaf while it waits to try again, so further tries are left to the caller.
constexpr int retry_count = 2;

// The two bytes that go first are unlike both the preamble and silence, so that noise is seldom taken for an address.
Bytes address_of(std::uint16_t node) {
  return {static_cast<std::uint8_t>(node), static_cast<std::uint8_t>(node >> 8), 0x9B, 0xC6};
}

}  // namespace

std::uint8_t Nrf24::command(std::uint8_t code, ByteView data) const {
  Bytes out{code};
  append(out, data);
  return wires_.transfer(out).at(0);
}

Bytes Nrf24::fetch(std::uint8_t code, std::size_t count) const {
  Bytes out(count + 1, nothing);
  out.front() = code;
  Bytes in = wires_.transfer(out);
  in.erase(in.begin());
  return in;
}

void Nrf24::write(std::uint8_t address, ByteView value) const { command(write_register | address, value); }

void Nrf24::write(std::uint8_t address, int value) const { write(address, Bytes{static_cast<std::uint8_t>(value)}); }

void Nrf24::configure() {
  constexpr int four_bytes = 2;
  constexpr int slowest_rate = 0x20;
  wires_.enable(false);
  sending_to_.reset();
  write(config, long_crc);
  write(auto_acknowledge, two_pipes);
  write(open_pipes, two_pipes);
  write(address_width, four_bytes);
  write(channel, settings_.channel);
  write(rf_setup, slowest_rate | std::clamp(3 + settings_.power_dbm / 6, 0, 3) << 1);
  write(pipe_1_address, address_of(settings_.address));
  write(features, lengths_and_broadcasts);
  write(dynamic_lengths, two_pipes);
  command(flush_outgoing);
  command(flush_incoming);
  write(status, has_received | has_sent | has_given_up);
  write(config, long_crc | powered);
  if (fetch(pipe_1_address, 4) != address_of(settings_.address)) throw Error{"no nRF24L01+ answers; check its wires"};
  if ((read(rf_setup) & slowest_rate) == 0) throw Error{"the radio has no 250 kbit/s; it must be the model with a +"};
}

void Nrf24::check() {
  if (read(features) != lengths_and_broadcasts || (read(config) & powered) == 0)
    throw Error{"the nRF24L01+ has lost its settings; check its supply"};
}

// Pipe 0 takes the broadcasts, except while it is needed for an acknowledgement.
void Nrf24::listen() {
  wires_.enable(false);
  sending_to_.reset();
  write(pipe_0_address, address_of(everyone));
  write(config, long_crc | powered | receiving);
  wires_.enable(true);
}

void Nrf24::send(std::uint16_t to, ByteView frame, int retry_step) {
  wires_.enable(false);
  write(config, long_crc | powered);
  write(send_address, address_of(to));
  write(pipe_0_address, address_of(to));
  write(retries, std::clamp(retry_step, 1, 15) << 4 | retry_count);
  command(to == everyone ? write_unacknowledged : write_payload, frame);
  sending_to_ = to;
  wires_.enable(true);
}

Nrf24::Events Nrf24::poll() {
  constexpr std::size_t longest = 32;
  constexpr int fifo_depth = 3;
  Events events;
  int flags = command(nothing);
  if ((flags & 0x80) != 0) throw Error{"the nRF24L01+ has stopped answering; check its wires"};
  if (sending_to_ && (flags & (has_sent | has_given_up)) != 0) {
    const bool is_broadcast = sending_to_ == everyone;
    events.outcome = {!is_broadcast && (flags & has_sent) != 0, is_broadcast ? 1 : 1 + (read(observe) & 0x0F)};
    command(flush_outgoing);
    write(status, has_sent | has_given_up);
    listen();
  }
  for (int left = fifo_depth; left > 0 && (flags & no_pipe) != no_pipe; --left, flags = command(nothing)) {
    const std::size_t length = fetch(read_length, 1).front();
    if (length == 0 || length > longest) {
      command(flush_incoming);
    } else {
      events.frames.push_back(fetch(read_payload, length));
    }
    write(status, has_received);
  }
  return events;
}

void Nrf24::power_down() {
  wires_.enable(false);
  write(config, long_crc);
}

}  // namespace lutra::devices
