#include <cstdint>

#include <linux/spi/spidev.h>
#include <sys/ioctl.h>

#include "platform/descriptor.hpp"
#include "platform/linux_devices.hpp"

namespace lutra::platform {
namespace {

class LinuxSpiDevice final : public SpiDevice {
public:
  LinuxSpiDevice(const std::string& path, int clock_hz)
      : path_{path}, device_{Descriptor::open(path, O_RDWR)}, clock_hz_{static_cast<std::uint32_t>(clock_hz)} {
    const std::uint8_t mode = SPI_MODE_0;
    if (ioctl(device_.get(), SPI_IOC_WR_MODE, &mode) != 0) throw Error{"{} is not an SPI device", path};
  }

  Bytes transfer(ByteView out) override {
    Bytes in(out.size());
    const spi_ioc_transfer transfer{.tx_buf = reinterpret_cast<std::uintptr_t>(out.data()),
                                    .rx_buf = reinterpret_cast<std::uintptr_t>(in.data()),
                                    .len = static_cast<std::uint32_t>(out.size()),
                                    .speed_hz = clock_hz_,
                                    .bits_per_word = 8};
    if (ioctl(device_.get(), SPI_IOC_MESSAGE(1), &transfer) < 0) throw_errno("cannot talk to " + path_);
    return in;
  }

private:
  std::string path_;
  Descriptor device_;
  std::uint32_t clock_hz_;
};

}  // namespace

std::unique_ptr<SpiDevice> LinuxDevices::open_spi(const std::string& path, int clock_hz) {
  return std::make_unique<LinuxSpiDevice>(path, clock_hz);
}

}  // namespace lutra::platform
