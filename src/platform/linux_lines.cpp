// Serial and TCP lines, and CAN: the devices that the I/O thread reads.

#include <libsocketcan.h>
#include <linux/can.h>
#include <linux/can/raw.h>
#include <net/if.h>
#include <sys/file.h>

#include "platform/descriptor.hpp"
#include "platform/dial.hpp"
#include "platform/linux_devices.hpp"

// These come second, because Boost 1.81 uses std::exchange without including <utility>.
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/serial_port.hpp>

namespace lutra::platform {
namespace {

// Reads a descriptor on the I/O thread until it is closed or `take` returns false. Others may write to it meanwhile.
class Reading : public std::enable_shared_from_this<Reading> {
public:
  using Take = std::function<bool(ErrorCode, ByteView)>;

  Reading(IoThread& io, Take take) : io_{io}, stream_{io.context()}, take_{std::move(take)} {}

  /// On the I/O thread.
  void start(Descriptor descriptor) {
    if (is_closed_) return;
    stream_.assign(descriptor.release());
    stream_.non_blocking(true);
    number_ = stream_.native_handle();
    read();
  }

  /// Returns when the device is free again.
  void close() {
    io_.call([this] {
      is_closed_ = true;
      number_ = -1;
      ErrorCode ignored;
      std::ignore = stream_.close(ignored);
    });
  }

  /// Returns errno, or 0.
  int write(const void* data, std::size_t size) const { return ::write(number_, data, size) < 0 ? errno : 0; }

private:
  void read() {
    stream_.async_read_some(asio::buffer(buffer_), [self = shared_from_this()](ErrorCode error, std::size_t count) {
      if (!self->is_closed_ && self->take_(error, ByteView{self->buffer_}.first(count))) self->read();
    });
  }

  IoThread& io_;
  asio::posix::stream_descriptor stream_;
  Take take_;
  std::array<std::uint8_t, 4096> buffer_{};
  std::atomic<int> number_ = -1;
  bool is_closed_ = false;
};

Descriptor open_serial(const LineAddress& address) {
  Descriptor descriptor = Descriptor::open(address.path, O_RDWR | O_NONBLOCK);
  termios settings{};
  if (tcgetattr(descriptor.get(), &settings) != 0) throw Error{"{} is not a serial port", address.path};
  // Two readers would each get half of the bytes.
  if (flock(descriptor.get(), LOCK_EX | LOCK_NB) != 0) throw_errno("cannot open " + address.path);
  cfmakeraw(&settings);
  settings.c_cflag = (settings.c_cflag | CLOCAL | CREAD) & ~(CSTOPB | CRTSCTS);
  settings.c_iflag &= ~IXOFF;
  ErrorCode error;
  std::ignore = asio::serial_port::baud_rate(static_cast<unsigned>(address.baud)).store(settings, error);
  if (error || tcsetattr(descriptor.get(), TCSANOW, &settings) != 0)
    throw Error{"{} cannot run at {} baud", address.path, address.baud};
  return descriptor;
}

class LinuxLine final : public Line {
public:
  LinuxLine(IoThread& io, const LineAddress& address, const LineEvents& events)
      : reading_{std::make_shared<Reading>(io, [events, name = address.text()](ErrorCode error, ByteView bytes) {
          if (error) events.lost.answer(name + " has gone");
          if (!error) events.received.offer({bytes.begin(), bytes.end()});
          return !error;
        })} {
    const auto start = [reading = reading_, events](const std::function<Descriptor()>& open) {
      try {
        Descriptor descriptor = open();
        reading->start(std::move(descriptor));
        events.opened.answer();
      } catch (const std::exception& error) {
        events.lost.answer(error.what());
      }
    };
    if (address.tcp_port == 0) {
      asio::post(io.context(), [start, address] { start([&] { return open_serial(address); }); });
      return;
    }
    dial(io, address.path, address.tcp_port,
         [start, name = address.text()](asio::ip::tcp::socket socket, const std::string& problem) {
           start([&] {
             if (!problem.empty()) throw Error{"cannot connect to {}: {}", name, problem};
             keep_alive(socket);
             return Descriptor{socket.release(), name};
           });
         });
  }

  ~LinuxLine() override { reading_->close(); }

  void write(std::string_view text) override { reading_->write(text.data(), text.size()); }

private:
  std::shared_ptr<Reading> reading_;
};

void set_bit_rate(const std::string& interface, int bit_rate) {
  can_bittiming timing{};
  int state = CAN_STATE_STOPPED;
  const char* name = interface.c_str();
  const bool is_right = can_get_bittiming(name, &timing) == 0 && timing.bitrate == static_cast<unsigned>(bit_rate);
  if (is_right && can_get_state(name, &state) == 0 && state != CAN_STATE_STOPPED) return;
  if (can_do_stop(name) != 0 || can_set_bitrate(name, static_cast<unsigned>(bit_rate)) != 0 ||
      can_do_start(name) != 0) {
    throw Error{"cannot set {} to {} bit/s; that needs CAP_NET_ADMIN and a real controller", interface, bit_rate};
  }
}

Descriptor open_can_socket(const std::string& interface, int bit_rate) {
  const std::string what = "cannot open " + interface;
  const sockaddr_can address{.can_family = AF_CAN, .can_ifindex = static_cast<int>(if_nametoindex(interface.c_str()))};
  if (address.can_ifindex == 0) throw Error{"{}: it is not there", what};
  if (bit_rate > 0) set_bit_rate(interface, bit_rate);
  Descriptor descriptor{socket(PF_CAN, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, CAN_RAW), what};
  const can_filter extended_data{CAN_EFF_FLAG, CAN_EFF_FLAG | CAN_RTR_FLAG};
  setsockopt(descriptor.get(), SOL_CAN_RAW, CAN_RAW_FILTER, &extended_data, sizeof extended_data);
  if (bind(descriptor.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) throw_errno(what);
  return descriptor;
}

// libsocketcan prints a complaint for a virtual interface, which has no controller to ask.
bool has_controller(const std::string& interface) {
  return access(fmt::format("/sys/class/net/{}/device", interface).c_str(), F_OK) == 0;
}

class LinuxCanBus final : public CanBus {
public:
  LinuxCanBus(IoThread& io, std::string interface, int bit_rate, const Callback<CanFrame>& received)
      : interface_{std::move(interface)},
        reading_{std::make_shared<Reading>(io, [received](ErrorCode error, ByteView bytes) {
          can_frame frame{};
          if (bytes.size() == sizeof frame) {
            std::memcpy(&frame, bytes.data(), sizeof frame);
            received.offer({frame.can_id & CAN_EFF_MASK, frame.len, std::to_array(frame.data)});
          }
          // An interface that goes down says so once, and may come up again.
          return !error || error == asio::error::network_down;
        })} {
    Descriptor descriptor = open_can_socket(interface_, bit_rate);
    io.call([&] { reading_->start(std::move(descriptor)); });
  }

  ~LinuxCanBus() override { reading_->close(); }

  Sent send(const CanFrame& frame) override {
    can_frame raw{};
    raw.can_id = frame.id | CAN_EFF_FLAG;
    raw.len = frame.size;
    std::ranges::copy(frame.data, raw.data);
    const int error = reading_->write(&raw, sizeof raw);
    return error == 0 ? Sent::yes : error == ENOBUFS || error == EAGAIN ? Sent::queue_full : Sent::interface_down;
  }

  bool is_bus_off() override {
    int state = 0;
    return has_controller(interface_) && can_get_state(interface_.c_str(), &state) == 0 && state == CAN_STATE_BUS_OFF;
  }

  bool restart() override {
    // With restart-ms set, the kernel restarts the controller by itself.
    std::uint32_t automatic_ms = 0;
    return (can_get_restart_ms(interface_.c_str(), &automatic_ms) == 0 && automatic_ms > 0) ||
           can_do_restart(interface_.c_str()) == 0;
  }

private:
  std::string interface_;
  std::shared_ptr<Reading> reading_;
};

}  // namespace

LinuxDevices::LinuxDevices() : io_{std::make_unique<IoThread>("Devices")} {}

LinuxDevices::~LinuxDevices() = default;

std::unique_ptr<Line> LinuxDevices::open_line(const LineAddress& address, LineEvents events) {
  return std::make_unique<LinuxLine>(*io_, address, events);
}

std::unique_ptr<CanBus> LinuxDevices::open_can(const std::string& interface, int bit_rate,
                                               Callback<CanFrame> received) {
  return std::make_unique<LinuxCanBus>(*io_, interface, bit_rate, received);
}

}  // namespace lutra::platform
